// Work in a child process. HDF5 can crash or loop on a damaged file, and then takes only the child.
#pragma once

#include <cstring>
#include <functional>

#include "base/library.hpp"

// Strings and vectors, read back in the order that they were put in.
class Parcel {
 public:
  template <class Array>
  void put(const Array &array) {
    const size_t size = array.size();
    bytes.append(reinterpret_cast<const char *>(&size), sizeof size);
    bytes.append(reinterpret_cast<const char *>(array.data()), size * sizeof array[0]);
  }

  template <class Array>
  Array take() {
    size_t size = 0;
    copy_out(&size, sizeof size);
    Array array(std::min(size, bytes.size()), {});
    copy_out(array.data(), size * sizeof array[0]);
    return array;
  }

  std::string bytes;

 private:
  void copy_out(void *to, size_t count);
  size_t taken_ = 0;
};

// Runs `work` on the file at `path`, and returns what it packed. Whatever goes wrong is thrown here
// as a Failure. The child's processor time is limited, in proportion to the file's size.
Parcel isolated(const std::string &path, const std::function<void(Parcel &)> &work);

Failure out_of_memory(const std::string &path);

// For that work to call before it unpacks this many values.
void allow_time_for(size_t values);
