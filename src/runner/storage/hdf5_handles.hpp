// HDF5's C interface with owners and exceptions, and checked reads of what any file may hold.
#pragma once

#include <hdf5.h>

#include <optional>

#include "base/mesh.hpp"

// What is being tried, as in "read /f in a.h5", and the exit status if that fails.
struct Action {
  [[noreturn]] void fail(const std::string &cause) const {
    throw Failure("cannot " + text + ": " + cause, exit_code);
  }
  [[noreturn]] void fail_in_hdf5() const;

  // Passes on a result of HDF5, which is negative on failure.
  template <class Result>
  Result operator()(Result result) const {
    if (result < 0) fail_in_hdf5();
    return result;
  }

  std::string text;
  int exit_code = kBadInput;
};

class Id {
 public:
  Id(hid_t id, const Action &action) : id_(action(id)) {}
  ~Id() { H5Idec_ref(id_); }
  Id(const Id &) = delete;
  Id &operator=(const Id &) = delete;
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

// Call this before any other function of HDF5.
void prepare_hdf5();

bool has_link(hid_t place, const std::string &path);
Shape extents_of(hid_t dataset, const Action &action);

// The whole of a dataset, or the item `index` along `axis`.
struct Slice {
  size_t axis, index;
};
Values read_numbers(hid_t dataset, std::optional<Slice> slice, const Action &action);
void write_numbers(hid_t dataset, std::optional<Slice> slice, const Values &values,
                   const Action &action);

// Each is empty if there is no such attribute, and fails if it is of another kind.
std::optional<std::string> text_attribute(hid_t owner, const std::string &name,
                                          const Action &action);
Values number_attribute(hid_t owner, const std::string &name, const Action &action);
H5T_class_t attribute_class(hid_t owner, const std::string &name, const Action &action);

void set_attribute(hid_t owner, const std::string &name, const std::string &text,
                   const Action &action);
void set_attribute(hid_t owner, const std::string &name, int value, const Action &action);

// No array may hold more, whatever its format.
constexpr size_t kMostValues = size_t{1} << 27U;
void check_size(const Shape &shape, const std::string &what);
