#include "hdf5_file.hpp"

#include <hdf5.h>

#include <cerrno>
#include <cstring>
#include <numeric>
#include <utility>

namespace {

using Extents = std::vector<hsize_t>;

// Passes on a result of HDF5, which is negative on failure.
template <class Result>
Result must(Result result, const std::string &action) {
  const int cause = std::exchange(errno, 0);
  if (result >= 0) return result;
  throw Failure("cannot " + action + (cause != 0 ? std::string(": ") + std::strerror(cause) : ""),
                kRunFailed);
}

class Id {
 public:
  Id(hid_t id, const std::string &action) : id_(must(id, action)) {}
  ~Id() { H5Idec_ref(id_); }
  Id(const Id &) = delete;
  Id &operator=(const Id &) = delete;
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

hid_t make_space(const Extents &extents, const hsize_t *limits = nullptr) {
  return H5Screate_simple(static_cast<int>(extents.size()), extents.data(), limits);
}

Extents extents_of(hid_t dataset, const std::string &action) {
  const Id space(H5Dget_space(dataset), action);
  Extents extents(must(H5Sget_simple_extent_ndims(space), action));
  must(H5Sget_simple_extent_dims(space, extents.data(), nullptr), action);
  return extents;
}

// Calls transfer(memory space, file space) for the last item along the first axis.
template <class Transfer>
void with_last_item(hid_t dataset, const std::string &action, const Transfer &transfer) {
  Extents count = extents_of(dataset, action);
  if (count.empty() || count[0] == 0) throw Failure("cannot " + action + ": it is empty");
  Extents start(count.size(), 0);
  start[0] = std::exchange(count[0], 1) - 1;
  const Id space(H5Dget_space(dataset), action);
  must(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr),
       action);
  must(transfer(Id(make_space(count), action), space), action);
}

hid_t make_text_type() {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

void write_attribute(hid_t owner, const std::string &name, hid_t type, const void *value,
                     const std::string &action) {
  const Id space(H5Screate(H5S_SCALAR), action);
  const Id attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT),
                     action);
  must(H5Awrite(attribute, type, value), action);
}

void write_text(hid_t owner, const std::string &name, const std::string &text,
                const std::string &action) {
  const char *letters = text.c_str();
  write_attribute(owner, name, Id(make_text_type(), action), &letters, action);
}

void create_dataset(hid_t file, const std::string &name, Extents extents, bool grows,
                    const std::string &description, const std::string &action) {
  const Id links(H5Pcreate(H5P_LINK_CREATE), action);
  const Id layout(H5Pcreate(H5P_DATASET_CREATE), action);
  must(H5Pset_create_intermediate_group(links, 1), action);
  must(H5Pset_obj_track_times(layout, false), action);
  Extents limits = extents;
  if (grows) {
    Extents chunk = extents;
    chunk.insert(chunk.begin(), extents.empty() ? 64 : 1);
    must(H5Pset_chunk(layout, static_cast<int>(chunk.size()), chunk.data()), action);
    extents.insert(extents.begin(), 0);
    limits.insert(limits.begin(), H5S_UNLIMITED);
  }
  const Id space(make_space(extents, limits.data()), action);
  const Id dataset(
      H5Dcreate2(file, name.c_str(), H5T_IEEE_F64LE, space, links, layout, H5P_DEFAULT), action);
  write_text(dataset, "description", description, action);
}

size_t product(Shape::const_iterator first, Shape::const_iterator last) {
  return std::accumulate(first, last, size_t{1}, std::multiplies<>());
}

}  // namespace

std::string describe(const Shape &shape) {
  std::string text;
  for (const size_t side : shape) text += (text.empty() ? "" : ", ") + std::to_string(side);
  return "(" + text + ")";
}

Hdf5File::Hdf5File(std::string path, Mode mode) : path_(std::move(path)) {
  H5dont_atexit();  // its clean-up crashes on a file that failed to close
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  errno = 0;
  file_ =
      must(mode == kCreate
               ? H5Fcreate(path_.c_str(), H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT)
               : H5Fopen(path_.c_str(), mode == kRead ? H5F_ACC_RDONLY : H5F_ACC_RDWR, H5P_DEFAULT),
           "open " + path_ + " as HDF5");
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() { must(H5Fclose(std::exchange(file_, -1)), "write " + path_); }

Shape Hdf5File::shape(const std::string &name) const {
  const std::string action = "find the array " + name + " in " + path_;
  const Extents extents =
      extents_of(Id(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), action), action);
  return {extents.begin(), extents.end()};
}

Values Hdf5File::read(const std::string &name) const {
  const std::string action = "read real numbers from " + name + " in " + path_;
  const Shape extents = shape(name);
  Values values(product(extents.begin(), extents.end()));
  const Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), action);
  must(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), action);
  return values;
}

Values Hdf5File::read_last(const std::string &name) const {
  const std::string action = "read real numbers from " + name + " in " + path_;
  const Shape extents = shape(name);
  Values values;
  const Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), action);
  with_last_item(dataset, action, [&](hid_t memory, hid_t space) {
    values.resize(product(extents.begin() + 1, extents.end()));
    return H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values.data());
  });
  return values;
}

void Hdf5File::write(const std::string &name, const Shape &shape, const Values &values,
                     const std::string &description) {
  const std::string action = "write " + path_;
  create_dataset(file_, name, {shape.begin(), shape.end()}, false, description, action);
  const Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), action);
  must(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), action);
  must(H5Dflush(dataset), action);
}

void Hdf5File::append(const std::string &name, const Shape &shape, const Values &values,
                      const std::string &description) {
  const std::string action = "write " + path_;
  if (H5Lexists(file_, name.c_str(), H5P_DEFAULT) <= 0) {
    create_dataset(file_, name, {shape.begin(), shape.end()}, true, description, action);
  }
  const Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), action);
  Extents extents = extents_of(dataset, action);
  if (extents.empty() || Shape(extents.begin() + 1, extents.end()) != shape) {
    throw Failure("cannot " + action + ": " + name + " has the wrong shape", kRunFailed);
  }
  ++extents[0];
  must(H5Dset_extent(dataset, extents.data()), action);
  with_last_item(dataset, action, [&](hid_t memory, hid_t space) {
    return H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values.data());
  });
  must(H5Dflush(dataset), action);  // an Id cannot report a failure when it closes
}

bool Hdf5File::has_attribute(const std::string &name) const {
  return H5Aexists(file_, name.c_str()) > 0;
}

std::string Hdf5File::text(const std::string &name) const {
  const std::string action = "read the attribute " + name + " of " + path_;
  char *letters = nullptr;
  must(H5Aread(Id(H5Aopen(file_, name.c_str(), H5P_DEFAULT), action), Id(make_text_type(), action),
               &letters),
       action);
  const std::unique_ptr<char, decltype(&H5free_memory)> owner(letters, H5free_memory);
  return letters != nullptr ? letters : "";
}

int Hdf5File::integer(const std::string &name) const {
  const std::string action = "read the attribute " + name + " of " + path_;
  int value = 0;
  must(H5Aread(Id(H5Aopen(file_, name.c_str(), H5P_DEFAULT), action), H5T_NATIVE_INT, &value),
       action);
  return value;
}

void Hdf5File::set(const std::string &name, const std::string &text) {
  write_text(file_, name, text, "write " + path_);
}

void Hdf5File::set(const std::string &name, int value) {
  write_attribute(file_, name, H5T_NATIVE_INT, &value, "write " + path_);
}
