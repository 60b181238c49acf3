// HDF5 and NetCDF-4, with the CF conventions for packing, missing values and coordinates.
#include <hdf5_hl.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "hdf5_file.hpp"
#include "isolated.hpp"
#include "reading/raw_field.hpp"

namespace {

std::string path_of(hid_t object) {
  std::array<char, 1024> name{};
  H5Iget_name(object, name.data(), name.size());
  return name.data();
}

std::string leaf(const std::string &path) { return path.substr(path.rfind('/') + 1); }

class Variable {
 public:
  Variable(const Hdf5File &file, const std::string &path, const Reading &reading)
      : action_{"read " + path + " in " + reading.request.path},
        id_(H5Dopen2(file.root(), path.c_str(), H5P_DEFAULT), action_),
        netcdf_(H5Aexists(file.root(), "_NCProperties") > 0) {}

  hid_t id() const { return id_; }
  Shape shape() const { return extents_of(id_, action_); }
  std::string text(const char *name) const {
    return text_attribute(id_, name, action_).value_or("");
  }

  // What NetCDF stores for a dimension that has no coordinate.
  bool placeholder() const { return text("NAME").rfind("This is a netCDF dimension", 0) == 0; }

  // Unpacked, with NaN for what is missing.
  Values read(std::optional<Slice> slice = std::nullopt) const {
    Values values = read_numbers(id_, slice, action_);
    const Id type(H5Dget_type(id_), action_);
    const bool whole = H5Tget_class(type) == H5T_INTEGER;
    const size_t bytes = H5Tget_size(type);
    const double wrap = whole && lowercase(text("_Unsigned")) == "true" ? std::exp2(8 * bytes) : 0;
    // An attribute may be wider than the data that it is compared with.
    const auto stored = [&](double v) {
      return whole                                ? (v < 0 && std::isfinite(v) ? v + wrap : v)
             : bytes == 4 && std::abs(v) < 3.4e38 ? static_cast<float>(v)
                                                  : v;
    };
    Values missing = missing_values(bytes);
    std::transform(missing.begin(), missing.end(), missing.begin(), stored);
    const double scale = one("scale_factor", 1);
    const double offset = one("add_offset", 0);
    if (scale == 0) action_.fail("its scale_factor is 0; mend it");
    const Bound low = bound("valid_min", 0, whole);
    const Bound high = bound("valid_max", 1, whole);
    for (double &value : values) {
      const double raw = stored(value);
      value = scale == 1 && offset == 0 ? raw : raw * scale + offset;
      const bool outside = (low.unpacked ? value < low.value : raw < stored(low.value)) ||
                           (high.unpacked ? value > high.value : raw > stored(high.value));
      if (outside || std::count(missing.begin(), missing.end(), raw) > 0) value = NAN;
    }
    return values;
  }

 private:
  struct Bound {
    double value;
    bool unpacked;
  };

  double one(const char *name, double otherwise) const {
    const Values values = number_attribute(id_, name, action_);
    if (values.empty()) return otherwise;
    if (values.size() > 1 || !std::isfinite(values[0])) {
      action_.fail(std::string("its attribute ") + name + " should be one finite number; mend it");
    }
    return values[0];
  }

  // Real bounds on packed integers are in unpacked units.
  Bound bound(const char *name, size_t end, bool whole) const {
    const Values range = number_attribute(id_, "valid_range", action_);
    if (!range.empty() && (range.size() != 2 || !(range[0] <= range[1]))) {
      action_.fail("its attribute valid_range should be two rising numbers; mend it");
    }
    const bool real =
        attribute_class(id_, range.empty() ? name : "valid_range", action_) == H5T_FLOAT;
    return {range.empty() ? one(name, end == 0 ? -HUGE_VAL : HUGE_VAL) : range[end], whole && real};
  }

  Values missing_values(size_t bytes) const {
    Values missing = number_attribute(id_, "_FillValue", action_);
    const Id layout(H5Dget_create_plist(id_), action_);
    H5D_fill_value_t fill_kind{};
    double fill = 0;
    action_(H5Pfill_value_defined(layout, &fill_kind));
    if (fill_kind == H5D_FILL_VALUE_USER_DEFINED)
      action_(H5Pget_fill_value(layout, H5T_NATIVE_DOUBLE, &fill));
    if (H5Dget_storage_size(id_) == 0)
      action_.fail("it was never written; write it, and close the file");
    // NetCDF's default fill is known to HDF5 alone, and bytes have none. In other files a fill
    // marks gaps if no f could have it.
    const bool marks_gaps = netcdf_ ? bytes > 1 && fill != 0 : fill < 0 || fill > 1e19;
    if (missing.empty() && marks_gaps) missing.push_back(fill);
    for (const double value : number_attribute(id_, "missing_value", action_))
      missing.push_back(value);
    return missing;
  }

  Action action_;
  Id id_;
  bool netcdf_;
};

class Hdf5Field {
 public:
  explicit Hdf5Field(const Reading &reading)
      : reading_(reading),
        file_(reading.request.path, Hdf5File::kRead),
        path_(find_array()),
        group_(path_.substr(0, path_.rfind('/') + 1)),
        variable_(file_, path_, reading) {}

  RawField read() const {
    RawField field;
    for (const size_t size : variable_.shape())
      field.dimensions.push_back(dimension(field.dimensions.size(), size));
    name_from_attributes(field.dimensions);
    name_from_siblings(field.dimensions);
    const auto place = take_time(field.dimensions, reading_);
    field.values =
        variable_.read(place ? std::optional(Slice{place->first, place->second}) : std::nullopt);
    field.mirrored = ours() && root_text("options").find("grid = quadrant\n") != std::string::npos;
    return field;
  }

 private:
  std::string root_text(const char *name) const {
    return text_attribute(file_.root(), name, file_.action()).value_or("");
  }
  bool ours() const {
    return H5Aexists(file_.root(), "format_version") > 0 && root_text("format") == "wavekin-run";
  }

  bool is_array(const std::string &path) const {
    const hid_t dataset = H5Dopen2(file_.root(), path.c_str(), H5P_DEFAULT);
    return dataset >= 0 && H5Dclose(dataset) >= 0;
  }

  std::string find_array() const {
    const std::string &wanted = reading_.request.dataset;
    if (is_array(wanted)) return wanted[0] == '/' ? wanted : "/" + wanted;
    std::vector<std::string> links;
    const auto list = [](hid_t, const char *name, const H5L_info_t *, void *all) -> herr_t {
      static_cast<std::vector<std::string> *>(all)->push_back(std::string("/") + name);
      return 0;
    };
    file_.action()(H5Lvisit(file_.root(), H5_INDEX_NAME, H5_ITER_INC, list, &links));
    std::vector<std::string> arrays;
    for (const std::string &path : links) {
      if (!is_array(path) || !axis_name(leaf(path)).empty() || leaf(path) == "axis") continue;
      const Variable candidate(file_, path, reading_);
      if (H5DSis_scale(candidate.id()) <= 0 && product(candidate.shape()) > 1)
        arrays.push_back(path);
    }
    if (arrays.size() == 1 && !reading_.request.dataset_given) {
      reading_.notes.push_back("its only array, " + in_quotes(arrays[0]) + ", is used");
      return arrays[0];
    }
    if (arrays.size() > 12) arrays.resize(12);
    std::transform(arrays.begin(), arrays.end(), arrays.begin(), in_quotes);
    reading_.refuse(
        "it has no array " + in_quotes(wanted) +
        (arrays.empty() ? "" : "; set the key ending in _dataset to one of " + join(arrays, ", ")));
  }

  // Leaves the dimension alone unless `path` is a list of its length.
  bool adopt(Dimension &dimension, const std::string &path, const std::string &name) const {
    if (!is_array(path) || path == path_) return false;
    const Variable list(file_, path, reading_);
    const Shape shape = list.shape();
    if (list.placeholder() || product(shape) != dimension.size ||
        std::count(shape.begin(), shape.end(), dimension.size) == 0) {
      return false;
    }
    dimension.name = name;
    dimension.coordinate = list.read();
    if (lowercase(list.text("units")).rfind("deg", 0) == 0 && axis_name(name) == "theta") {
      for (double &angle : dimension.coordinate) angle *= kPi / 180;
    }
    return true;
  }

  [[noreturn]] void refuse_scales() const {
    reading_.refuse("the dimension scales of " + path_ + " are damaged; write the file again");
  }

  // The path of a dimension's scale, or "".
  std::string scale_of(const Variable &variable, size_t axis) const {
    std::string scale;
    const auto first = [](hid_t, unsigned, hid_t found, void *path) -> herr_t {
      *static_cast<std::string *>(path) = path_of(found);
      return 1;
    };
    if (H5DSiterate_scales(variable.id(), axis, nullptr, first, &scale) < 0) refuse_scales();
    return scale;
  }

  Dimension dimension(size_t axis, size_t size) const {
    std::array<char, 256> label{};
    if (H5DSget_label(variable_.id(), axis, label.data(), label.size() - 1) < 0) refuse_scales();
    const std::string scale = scale_of(variable_, axis);
    Dimension result{
        label[0] != 0 && axis_name(leaf(scale)).empty() ? label.data() : leaf(scale), size, {}};
    if (scale.empty() || adopt(result, scale, result.name)) return result;
    if (Variable(file_, scale, reading_).placeholder()) return result;
    reading_.refuse("the coordinate " + in_quotes(scale) + " does not have the length " +
                    std::to_string(size) + " of its dimension; mend it");
  }

  // CF's auxiliary coordinates.
  void name_from_attributes(Dimensions &dimensions) const {
    std::istringstream names(variable_.text("coordinates"));
    for (std::string name; names >> name;) {
      if (!is_array(group_ + name) || axis_name(name).empty()) continue;
      const Variable list(file_, group_ + name, reading_);
      if (list.shape().size() > 1)
        reading_.refuse("the coordinate " + name +
                        " has several dimensions; give one list for each axis");
      if (list.shape().empty() || H5DSis_scale(list.id()) > 0) continue;
      const std::string along = leaf(scale_of(list, 0));
      for (Dimension &dimension : dimensions) {
        if (!along.empty() && dimension.name == along) adopt(dimension, group_ + name, name);
      }
    }
  }

  // Plain HDF5 keeps coordinates beside the array, with nothing to tie them to it.
  void name_from_siblings(Dimensions &dimensions) const {
    const auto beside = [&](Dimension &dimension, const std::string &name, const std::string &as) {
      return dimension.coordinate.empty() && adopt(dimension, group_ + name, as);
    };
    for (Dimension &dimension : dimensions) {
      for (const std::string &name : {dimension.name, axis_name(dimension.name)}) {
        if (!name.empty()) beside(dimension, name, dimension.name);
      }
    }
    if (dimensions.empty() || std::any_of(dimensions.begin(), dimensions.end(),
                                          [](const Dimension &d) { return !d.name.empty(); }))
      return;
    const bool stack = ours() ? path_ == "/f" || path_ == "/linewidth"
                              : dimensions.size() > reading_.mesh.dimensions.size();
    const bool timed =
        stack && (beside(dimensions[0], "time", "time") || beside(dimensions[0], "t", "time"));
    const Dimensions space(dimensions.begin() + (timed ? 1 : 0), dimensions.end());
    const std::vector<std::vector<std::string>> systems{
        {"kz", "ky", "kx"},       {"ky", "kx"},     {"kx", "ky"},    {"theta", "k"},
        {"k", "theta"},           {"kz", "kh"},     {"kh", "kz"},    {"k"},
        {"axis", "axis", "axis"}, {"axis", "axis"}, {"k", "k", "k"}, {"k", "k"}};
    for (const auto &names : systems) {
      Dimensions trial = space;
      bool fits = names.size() == space.size();
      const bool shared = names.size() > 1 && names[0] == names[1];
      for (size_t i = 0; fits && i < names.size(); ++i) {
        fits = beside(trial[i], names[i], shared ? systems[0][3 - names.size() + i] : names[i]);
      }
      if (!fits) continue;
      if (!ours())
        reading_.notes.push_back("taken as " + describe_order(trial) +
                                 ", with the coordinates beside it");
      std::copy_backward(trial.begin(), trial.end(), dimensions.end());
      return;
    }
    for (const char *name : {"kx", "kh"}) {
      if (!is_array(group_ + name)) continue;
      reading_.refuse(path_ + " has shape " + describe(variable_.shape()) +
                      ", which the coordinates beside it, such as " + name +
                      ", do not fit; save one list for each axis");
    }
  }

  const Reading &reading_;
  Hdf5File file_;
  std::string path_, group_;
  Variable variable_;
};

}  // namespace

RawField read_hdf5(const Reading &reading) {
  Parcel parcel = isolated(reading.request.path, [&](Parcel &out) {
    const RawField field = Hdf5Field(reading).read();
    out.put(Shape{field.mirrored ? 1U : 0U, reading.notes.size()});
    for (const std::string &note : reading.notes) out.put(note);
    out.put(shape_of(field.dimensions));
    for (const Dimension &dimension : field.dimensions) {
      out.put(dimension.name);
      out.put(dimension.coordinate);
    }
    out.put(field.values);
  });
  const auto counts = parcel.take<Shape>();
  RawField field{{}, {}, counts.at(0) != 0};
  reading.notes.resize(counts.at(1));
  for (std::string &note : reading.notes) note = parcel.take<std::string>();
  for (const size_t size : parcel.take<Shape>()) {
    field.dimensions.push_back({parcel.take<std::string>(), size, parcel.take<Values>()});
  }
  field.values = parcel.take<Values>();
  return field;
}
