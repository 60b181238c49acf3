#include "storage/hdf5_handles.hpp"

#include <cstdlib>
#include <cstring>

#include "storage/isolated.hpp"

namespace {

using Extents = std::vector<hsize_t>;

// Calls transfer(memory space, file space, count).
template <class Transfer>
void with_slice(hid_t dataset, std::optional<Slice> slice, const Action &action,
                const Transfer &transfer) {
  Shape shape = extents_of(dataset, action);
  const Id space(H5Dget_space(dataset), action);
  if (H5Sget_simple_extent_type(space) == H5S_NULL) action.fail("it is empty");
  Extents start(shape.size(), 0);
  if (slice) {
    if (slice->axis >= shape.size() || slice->index >= shape[slice->axis])
      action.fail("it is too short");
    start[slice->axis] = slice->index;
    shape[slice->axis] = 1;
  }
  if (product(shape) == 0) action.fail("it is empty");
  const Extents count(shape.begin(), shape.end());
  if (slice) {
    action(
        H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  }
  transfer(Id(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr), action),
           space, shape);
}

void check_readable(hid_t dataset, const Action &action) {
  const H5T_class_t kind = H5Tget_class(Id(H5Dget_type(dataset), action));
  if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
    action.fail(std::string("it holds ") +
                (kind == H5T_COMPOUND ? "complex numbers or records"
                 : kind == H5T_STRING ? "text"
                                      : "objects") +
                "; save real numbers");
  }
  const Id layout(H5Dget_create_plist(dataset), action);
  if (H5Pget_layout(layout) == H5D_VIRTUAL) {
    action.fail("it is a virtual dataset, whose missing parts go unnoticed; save a plain copy");
  }
  for (int i = 0; i < H5Pget_nfilters(layout); ++i) {
    std::array<char, 64> name{};
    size_t settings = 0;
    const H5Z_filter_t filter = action(H5Pget_filter2(layout, i, nullptr, &settings, nullptr,
                                                      name.size() - 1, name.data(), nullptr));
    if (H5Zfilter_avail(filter) > 0) continue;
    action.fail("it is compressed with the filter " + in_quotes(name.data()) + " (" +
                std::to_string(filter) + "), which this HDF5 lacks; save it with gzip or with no " +
                "compression, or set HDF5_PLUGIN_PATH");
  }
}

hssize_t count_of(hid_t attribute, const Action &action) {
  return action(H5Sget_simple_extent_npoints(Id(H5Aget_space(attribute), action)));
}

void write_attribute(hid_t owner, const std::string &name, hid_t type, const void *value,
                     const Action &action) {
  if (H5Aexists(owner, name.c_str()) > 0) action(H5Adelete(owner, name.c_str()));
  const Id space(H5Screate(H5S_SCALAR), action);
  const Id attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT),
                     action);
  action(H5Awrite(attribute, type, value));
}

}  // namespace

// The innermost error is the cause. errno may be left over from some search for a plug-in.
void Action::fail_in_hdf5() const {
  std::string cause;
  const auto innermost = [](unsigned depth, const H5E_error2_t *error, void *found) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string *>(found) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  constexpr std::string_view kSystem = "error message = '";
  if (const size_t at = cause.find(kSystem); at != std::string::npos) {
    cause.erase(0, at + kSystem.size());
    fail(cause.substr(0, cause.find('\'')));
  }
  fail("HDF5 reports " + in_quotes(cause) +
       (exit_code == kBadInput ? "; if the file is cut short or damaged, get a whole copy" : ""));
}

void prepare_hdf5() {
  // Some cluster file systems have no locks, and nothing here changes a file that a reader holds.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  H5dont_atexit();  // its clean-up crashes on a file that failed to close
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

bool has_link(hid_t place, const std::string &path) {
  return H5Lexists(place, path.c_str(), H5P_DEFAULT) > 0;
}

Shape extents_of(hid_t dataset, const Action &action) {
  const Id space(H5Dget_space(dataset), action);
  Extents extents(action(H5Sget_simple_extent_ndims(space)));
  action(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

void check_size(const Shape &shape, const std::string &what) {
  if (product(shape) <= kMostValues) return;
  throw Failure(what + " has shape " + describe(shape) + ", above the limit of " +
                std::to_string(kMostValues) + " values; thin it out first");
}

Values read_numbers(hid_t dataset, std::optional<Slice> slice, const Action &action) {
  check_readable(dataset, action);
  Values values;
  with_slice(dataset, slice, action, [&](hid_t memory, hid_t space, const Shape &shape) {
    check_size(shape, "cannot " + action.text + ": it");
    allow_time_for(product(shape));
    values.resize(product(shape));
    action(H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values.data()));
  });
  return values;
}

void write_numbers(hid_t dataset, std::optional<Slice> slice, const Values &values,
                   const Action &action) {
  with_slice(dataset, slice, action, [&](hid_t memory, hid_t space, const Shape &shape) {
    if (product(shape) != values.size()) action.fail("an array has the wrong shape");
    action(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values.data()));
  });
  action(H5Dflush(dataset));  // an Id cannot report a failure when it closes
}

H5T_class_t attribute_class(hid_t owner, const std::string &name, const Action &action) {
  if (action(H5Aexists(owner, name.c_str())) == 0) return H5T_NO_CLASS;
  const Id attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT), action);
  return H5Tget_class(Id(H5Aget_type(attribute), action));
}

std::optional<std::string> text_attribute(hid_t owner, const std::string &name,
                                          const Action &action) {
  const H5T_class_t kind = attribute_class(owner, name, action);
  if (kind == H5T_NO_CLASS) return std::nullopt;
  const Id attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT), action);
  const hssize_t count = count_of(attribute, action);
  if (kind != H5T_STRING || count > 1)
    action.fail("its attribute " + name + " should be one string; mend it");
  if (count == 0) return "";
  const Id type(H5Aget_type(attribute), action);
  if (action(H5Tis_variable_str(type)) == 0) {
    std::string letters(H5Tget_size(type), 0);
    action(H5Aread(attribute, type, letters.data()));
    letters.resize(std::strlen(letters.c_str()));
    return letters.substr(0, letters.find_last_not_of(' ') + 1);
  }
  char *letters = nullptr;
  action(H5Aread(attribute, type, &letters));
  const std::unique_ptr<char, decltype(&H5free_memory)> keeper(letters, H5free_memory);
  return letters != nullptr ? letters : "";
}

Values number_attribute(hid_t owner, const std::string &name, const Action &action) {
  const H5T_class_t kind = attribute_class(owner, name, action);
  if (kind == H5T_NO_CLASS) return {};
  const Id attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT), action);
  Values values(count_of(attribute, action));
  if ((kind != H5T_FLOAT && kind != H5T_INTEGER) || values.empty()) {
    action.fail("its attribute " + name + " should be a number; mend it");
  }
  action(H5Aread(attribute, H5T_NATIVE_DOUBLE, values.data()));
  return values;
}

void set_attribute(hid_t owner, const std::string &name, const std::string &text,
                   const Action &action) {
  const Id type(H5Tcopy(H5T_C_S1), action);
  action(H5Tset_size(type, H5T_VARIABLE));
  action(H5Tset_cset(type, H5T_CSET_UTF8));
  const char *letters = text.c_str();
  write_attribute(owner, name, type, &letters, action);
}

void set_attribute(hid_t owner, const std::string &name, int value, const Action &action) {
  write_attribute(owner, name, H5T_NATIVE_INT, &value, action);
}
