#include "storage/hdf5_file.hpp"

#include <hdf5_hl.h>

#include <utility>

Hdf5File::Hdf5File(const std::string &path, Mode mode, const std::string &shown)
    : action_{(mode == kRead ? "read " : "write ") + (shown.empty() ? path : shown),
              mode == kRead ? kBadInput : kRunFailed} {
  prepare_hdf5();
  file_ =
      action_(mode == kCreate ? H5Fcreate(path.c_str(), H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT)
                              : H5Fopen(path.c_str(), mode == kRead ? H5F_ACC_RDONLY : H5F_ACC_RDWR,
                                        H5P_DEFAULT));
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() { action_(H5Fclose(std::exchange(file_, -1))); }

Action Hdf5File::about(const std::string &name) const {
  return {action_.text + ", at " + name, action_.exit_code};
}

Id Hdf5File::open(const std::string &name) const {
  if (!has(name)) action_.fail("it has no array " + name);
  return {H5Dopen2(file_, name.c_str(), H5P_DEFAULT), about(name)};
}

Shape Hdf5File::shape(const std::string &name) const { return extents_of(open(name), about(name)); }

bool Hdf5File::grows(const std::string &name) const {
  std::array<hsize_t, H5S_MAX_RANK> limits{};
  action_(H5Sget_simple_extent_dims(Id(H5Dget_space(open(name)), action_), nullptr, limits.data()));
  return limits[0] == H5S_UNLIMITED;
}

Values Hdf5File::read(const std::string &name, std::optional<Slice> slice) const {
  return read_numbers(open(name), slice, about(name));
}

void Hdf5File::create(const std::string &name, const Shape &shape, bool grows,
                      const std::string &description) {
  const Id links(H5Pcreate(H5P_LINK_CREATE), action_);
  const Id layout(H5Pcreate(H5P_DATASET_CREATE), action_);
  action_(H5Pset_create_intermediate_group(links, 1));
  action_(H5Pset_obj_track_times(layout, false));
  std::vector<hsize_t> extents(shape.begin(), shape.end());
  std::vector<hsize_t> limits = extents;
  if (grows) {
    extents.insert(extents.begin(), shape.empty() ? 64 : 1);
    action_(H5Pset_chunk(layout, static_cast<int>(extents.size()), extents.data()));
    extents[0] = 0;
    limits.insert(limits.begin(), H5S_UNLIMITED);
  }
  const Id space(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), limits.data()),
                 action_);
  const Id dataset(
      H5Dcreate2(file_, name.c_str(), H5T_IEEE_F64LE, space, links, layout, H5P_DEFAULT), action_);
  set_attribute(dataset, "description", description, action_);
}

void Hdf5File::write(const std::string &name, const Values &values) {
  write_numbers(open(name), std::nullopt, values, action_);
}

void Hdf5File::append(const std::string &name, const Values &values) {
  const Id dataset = open(name);
  const Shape before = extents_of(dataset, action_);
  std::vector<hsize_t> extents(before.begin(), before.end());
  ++extents.at(0);
  action_(H5Dset_extent(dataset, extents.data()));
  write_numbers(dataset, Slice{0, before[0]}, values, action_);
}

void Hdf5File::remove(const std::string &name) {
  if (has(name)) action_(H5Ldelete(file_, name.c_str(), H5P_DEFAULT));
}

void Hdf5File::attach(const std::string &name, const std::vector<std::string> &coordinates) {
  for (unsigned axis = 0; axis < coordinates.size(); ++axis) {
    const std::string &path = coordinates[axis];
    const Id scale = open(path);
    if (H5DSis_scale(scale) <= 0)
      action_(H5DSset_scale(scale, path.substr(path.rfind('/') + 1).c_str()));
    if (path != name) action_(H5DSattach_scale(open(name), scale, axis));
  }
}
