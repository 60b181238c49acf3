// The little of HDF5 that the runner needs: arrays of doubles that may grow, and attributes.
#pragma once

#include "library.hpp"

using Shape = std::vector<size_t>;

inline Shape grid_shape(const Solver &solver) {
  Shape shape(static_cast<size_t>(solver.number("dim")));
  for (size_t &side : shape) side = static_cast<size_t>(solver.number("points"));
  return shape;
}

std::string describe(const Shape &shape);

class Hdf5File {
 public:
  enum Mode { kRead, kUpdate, kCreate };

  Hdf5File(std::string path, Mode mode);
  ~Hdf5File();
  Hdf5File(const Hdf5File &) = delete;
  Hdf5File &operator=(const Hdf5File &) = delete;

  // Only this reports whether everything was written.
  void close();

  Shape shape(const std::string &name) const;
  Values read(const std::string &name) const;
  Values read_last(const std::string &name) const;  // along the first axis

  // Groups are made as needed. `append` adds an item of this shape along a first axis that grows.
  void write(const std::string &name, const Shape &shape, const Values &values,
             const std::string &description);
  void append(const std::string &name, const Shape &shape, const Values &values,
              const std::string &description);

  // Attributes of the root.
  bool has_attribute(const std::string &name) const;
  std::string text(const std::string &name) const;
  int integer(const std::string &name) const;
  void set(const std::string &name, const std::string &text);
  void set(const std::string &name, int value);

 private:
  std::string path_;
  int64_t file_;
};
