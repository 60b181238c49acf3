// An HDF5 file of arrays of doubles, which may grow and have coordinates. Paths name the arrays.
#pragma once

#include "storage/hdf5_handles.hpp"

class Hdf5File {
 public:
  enum Mode { kRead, kUpdate, kCreate };

  // Messages call it `shown`, if that is given.
  Hdf5File(const std::string &path, Mode mode, const std::string &shown = "");
  ~Hdf5File();
  Hdf5File(const Hdf5File &) = delete;
  Hdf5File &operator=(const Hdf5File &) = delete;

  // Only this reports whether everything was written.
  void close();

  hid_t root() const { return file_; }
  const Action &action() const { return action_; }

  bool has(const std::string &name) const { return has_link(file_, name); }
  Shape shape(const std::string &name) const;
  bool grows(const std::string &name) const;
  Values read(const std::string &name, std::optional<Slice> slice = std::nullopt) const;

  // Groups are made as needed. If the array `grows`, it starts with no items of this shape.
  void create(const std::string &name, const Shape &shape, bool grows,
              const std::string &description);
  void write(const std::string &name, const Values &values);
  void append(const std::string &name, const Values &values);
  void remove(const std::string &name);

  // Makes these arrays its coordinates, as NetCDF-4 does. An array may be its own.
  void attach(const std::string &name, const std::vector<std::string> &coordinates);

 private:
  Id open(const std::string &name) const;
  Action about(const std::string &name) const;

  Action action_;
  hid_t file_;
};
