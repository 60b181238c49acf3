// HDF5 and NetCDF-4, with the CF conventions for coordinates.
#include <hdf5_hl.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "fields/reading/hdf5_variable.hpp"
#include "storage/isolated.hpp"

namespace {

std::string path_of(hid_t object) {
  std::array<char, 1024> name{};
  H5Iget_name(object, name.data(), name.size());
  return name.data();
}

std::string leaf(const std::string &path) { return path.substr(path.rfind('/') + 1); }

std::string group_of(const std::string &path) { return path.substr(0, path.rfind('/') + 1); }

bool monotonic(const Values &x) {
  return std::adjacent_find(x.begin(), x.end(), std::less_equal<>()) == x.end() ||
         std::adjacent_find(x.begin(), x.end(), std::greater_equal<>()) == x.end();
}

class Hdf5Field {
 public:
  explicit Hdf5Field(const Reading &reading)
      : reading_(reading),
        file_(reading.request.path, Hdf5File::kRead),
        path_(find_array()),
        group_(group_of(path_)),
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
    field.label = variable_.remark("standard_name");
    if (field.label.empty() || leaf(path_) == "f") field.label = leaf(path_);
    if (const std::string units = variable_.remark("units"); !units.empty())
      field.label += " (" + units + ")";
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

  // The paths of all, those nearest the root first.
  std::vector<std::string> all_arrays() const {
    std::vector<std::string> links;
    const auto list = [](hid_t, const char *name, const H5L_info_t *, void *all) -> herr_t {
      static_cast<std::vector<std::string> *>(all)->push_back(std::string("/") + name);
      return 0;
    };
    file_.action()(H5Lvisit(file_.root(), H5_INDEX_NAME, H5_ITER_INC, list, &links));
    links.erase(
        std::remove_if(links.begin(), links.end(), [&](auto &path) { return !is_array(path); }),
        links.end());
    std::stable_sort(links.begin(), links.end(), [](auto &a, auto &b) {
      return std::count(a.begin(), a.end(), '/') < std::count(b.begin(), b.end(), '/');
    });
    return links;
  }

  // CF's rules: a path is absolute, or relative to the array's group. A bare name is sought in that
  // group, and then in each one above it. "" if there is no such array.
  std::string resolve(const std::string &name) const {
    for (std::string group = group_;; group = group_of(group.substr(0, group.size() - 1))) {
      std::string path = (std::filesystem::path(group) / name).lexically_normal().string();
      if (is_array(path)) return path;
      if (group == "/" || name.find('/') != std::string::npos) return "";
    }
  }

  std::string find_array() const {
    const std::string &wanted = reading_.request.dataset;
    if (is_array(wanted)) return wanted[0] == '/' ? wanted : "/" + wanted;
    std::vector<std::string> arrays;
    for (const std::string &path : all_arrays()) {
      const Label::Evidence evidence = Label(leaf(path)).evidence;
      if (evidence == Label::kOwnName || leaf(path) == "axis") continue;
      const Variable candidate(file_, path, reading_);
      if (evidence == Label::kName && candidate.shape().size() == 1) continue;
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
    if (path.empty() || !is_array(path) || path == path_) return false;
    const Variable list(file_, path, reading_);
    const Shape shape = list.shape();
    if (list.placeholder() || product(shape) != dimension.size ||
        std::count(shape.begin(), shape.end(), dimension.size) == 0) {
      return false;
    }
    dimension.name = list.label(name);
    dimension.coordinate = list.read();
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

  bool runs_along(const std::string &path, const std::string &scale) const {
    const Variable list(file_, path, reading_);
    return list.shape().size() == 1 && H5DSis_scale(list.id()) <= 0 && scale_of(list, 0) == scale;
  }

  // CF's lateral search: a variable of the dimension's name, in any group below the dimension's.
  std::string coordinate_elsewhere(const std::string &scale) const {
    for (const std::string &path : all_arrays()) {
      const bool named = leaf(path) == leaf(scale) || leaf(path) == "_nc4_non_coord_" + leaf(scale);
      if (named && runs_along(path, scale)) return path;
    }
    return "";
  }

  Dimension dimension(size_t axis, size_t size) const {
    std::array<char, 256> label{};
    if (H5DSget_label(variable_.id(), axis, label.data(), label.size() - 1) < 0) refuse_scales();
    const std::string scale = scale_of(variable_, axis);
    Dimension result{
        label[0] != 0 && axis_name(leaf(scale)).empty() ? label.data() : leaf(scale), size, {}};
    if (scale.empty()) return result;
    // A group's own coordinate hides that of a dimension which it shares with others.
    const std::string nearest = resolve(leaf(scale));
    if (!nearest.empty() && runs_along(nearest, scale) && adopt(result, nearest, result.name))
      return result;
    if (adopt(result, scale, result.name)) return result;
    if (Variable(file_, scale, reading_).placeholder()) {
      adopt(result, coordinate_elsewhere(scale), result.name);
      return result;
    }
    reading_.refuse("the coordinate " + in_quotes(scale) + " does not have the length " +
                    std::to_string(size) + " of its dimension; mend it");
  }

  // The one dimension that a list belongs to: by its scale, or else by its length.
  Dimension *dimension_of(const Variable &list, Dimensions &dimensions) const {
    const std::string along = H5DSis_scale(list.id()) > 0 ? path_of(list.id()) : scale_of(list, 0);
    std::vector<Dimension *> fitting;
    for (size_t axis = 0; axis < dimensions.size(); ++axis) {
      const std::string own = scale_of(variable_, axis);
      if (!own.empty() && own == along) return &dimensions[axis];
      if (dimensions[axis].size == list.shape()[0] && dimensions[axis].coordinate.empty())
        fitting.push_back(&dimensions[axis]);
    }
    return fitting.size() == 1 ? fitting[0] : nullptr;
  }

  // CF's auxiliary coordinates. One such as ω serves only a dimension that has no better one.
  void name_from_attributes(Dimensions &dimensions) const {
    std::istringstream names(variable_.text("coordinates"));
    for (std::string name; names >> name;) {
      const std::string path = resolve(name);
      if (path.empty()) {
        if (!axis_name(leaf(name)).empty())
          reading_.notes.push_back("it names a coordinate " + in_quotes(name) + " that it lacks");
        continue;
      }
      const Variable list(file_, path, reading_);
      const Label label(list.label(leaf(name)));
      const bool own = label.evidence == Label::kOwnName;
      if (own && list.shape().size() > 1)
        reading_.refuse("the coordinate " + name +
                        " has several dimensions; give one list for each axis");
      if (list.shape().size() != 1 || (label.axis.empty() && label.fault.empty())) continue;
      Dimension *dimension = dimension_of(list, dimensions);
      if (dimension == nullptr ||
          (own && H5DSis_scale(list.id()) > 0 && !dimension->coordinate.empty()))
        continue;
      const bool unnamed = axis_name(dimension->name).empty();
      if (own || (label.axis.empty() ? unnamed && dimension->coordinate.empty()
                                     : unnamed || dimension->coordinate.empty())) {
        adopt(*dimension, path, leaf(name));
      }
    }
  }

  // Systems of lists, beside the array or above it, that are named for a frequency or the like.
  std::vector<std::vector<std::string>> other_systems() const {
    std::vector<std::string> moduli;
    std::vector<std::string> angles;
    for (const std::string &path : all_arrays()) {
      const Label label(leaf(path));
      if (label.evidence < Label::kName || resolve(leaf(path)) != path) continue;
      const Variable list(file_, path, reading_);
      const Shape shape = list.shape();
      if (list.placeholder() || std::count(shape.begin(), shape.end(), product(shape)) == 0)
        continue;
      if (label.axis == "theta") angles.push_back(leaf(path));
      if ((label.axis == "k" || label.axis == "omega") && monotonic(list.read()))
        moduli.push_back(leaf(path));
    }
    std::vector<std::vector<std::string>> systems;
    for (const std::string &modulus : moduli) {
      systems.push_back({modulus});
      for (const std::string &angle : angles)
        systems.insert(systems.end(), {{modulus, angle}, {angle, modulus}});
    }
    return systems;
  }

  // Plain HDF5 keeps coordinates beside the array or above it, with nothing to tie them to it.
  void name_from_siblings(Dimensions &dimensions) const {
    const auto beside = [&](Dimension &dimension, const std::string &name, const std::string &as) {
      return dimension.coordinate.empty() && adopt(dimension, resolve(name), as);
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
    std::vector<std::vector<std::string>> systems{
        {"kz", "ky", "kx"},       {"ky", "kx"},     {"kx", "ky"},    {"theta", "k"},
        {"k", "theta"},           {"kz", "kh"},     {"kh", "kz"},    {"k"},
        {"axis", "axis", "axis"}, {"axis", "axis"}, {"k", "k", "k"}, {"k", "k"}};
    if (!ours()) {
      for (auto &names : other_systems()) systems.push_back(std::move(names));
    }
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
    out.put(field.label);
    out.put(field.values);
  });
  const auto counts = parcel.take<Shape>();
  RawField field{{}, {}, counts.at(0) != 0};
  reading.notes.resize(counts.at(1));
  for (std::string &note : reading.notes) note = parcel.take<std::string>();
  for (const size_t size : parcel.take<Shape>()) {
    field.dimensions.push_back({parcel.take<std::string>(), size, parcel.take<Values>()});
  }
  field.label = parcel.take<std::string>();
  field.values = parcel.take<Values>();
  return field;
}
