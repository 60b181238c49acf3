// An array of an HDF5 or NetCDF-4 file, with the CF conventions for packing and missing values.
#pragma once

#include <algorithm>
#include <cmath>

#include "fields/reading/raw_field.hpp"
#include "storage/hdf5_file.hpp"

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

  // As a Label's text. A description that says more than the name does stands in for it.
  std::string label(const std::string &name) const {
    const std::string units = remark("units").empty() ? "" : " (" + remark("units") + ")";
    std::string best = name;
    for (const char *key : {"long_name", "standard_name"}) {
      const Label own(best + units);
      std::string said = remark(key);
      const auto says = [&](const char *part) {
        return lowercase(said).find(part) != std::string::npos;
      };
      // A sentence may give the convention of a direction.
      if (own.axis == "theta" && Label(said + units).evidence < Label::kName &&
          (says("clockwise") || says("come from") || says("coming"))) {
        said = best + " (" + said.append(")");
      }
      const Label other(said + units);
      if (other.evidence < Label::kName || own.axis == "time") continue;
      const auto turned = [](const Label &label) { return label.offset != 0 || label.scale < 0; };
      const bool says_more =
          other.axis == "theta" ? (!turned(own) || !own.fault.empty()) && turned(other)
          : other.axis == own.axis
              ? !own.fault.empty() || (own.reading.empty() && !other.reading.empty())
              : !other.reading.empty();
      // Beside k, the names l and m are components as they stand.
      const bool component =
          other.axis.size() == 2 && own.fault.empty() && name != "l" && name != "m";
      if (says_more || (own.axis.empty() && (component || !other.reading.empty()))) best = said;
    }
    return best + units;
  }

  // Text that describes it, or "" for an attribute of another kind.
  std::string remark(const char *name) const {
    if (attribute_class(id_, name, action_) != H5T_STRING) return "";
    const Id space(H5Aget_space(Id(H5Aopen(id_, name, H5P_DEFAULT), action_)), action_);
    return H5Sget_simple_extent_npoints(space) == 1 ? text(name) : "";
  }

  // What NetCDF stores for a dimension that has no coordinate.
  bool placeholder() const { return text("NAME").rfind("This is a netCDF dimension", 0) == 0; }

  // Unpacked, with NaN for what is missing.
  Values read(std::optional<Slice> slice = std::nullopt) const {
    Values values = read_numbers(id_, slice, action_);
    const Id type(H5Dget_type(id_), action_);
    const bool whole = H5Tget_class(type) == H5T_INTEGER;
    const size_t bytes = H5Tget_size(type);
    const Wrap wrap{whole ? lowercase(text("_Unsigned")) : "", bytes};
    // An attribute may be wider than the data that it is compared with.
    const auto stored = [&](double v) {
      return whole ? wrap(v) : bytes == 4 && std::abs(v) < 3.4e38 ? static_cast<float>(v) : v;
    };
    Values missing = missing_values(bytes);
    std::transform(missing.begin(), missing.end(), missing.begin(), stored);
    const double scale = one("scale_factor", 1);
    const double offset = one("add_offset", 0);
    if (scale == 0) action_.fail("its scale_factor is 0; mend it");
    const Bound low = bound("valid_min", 0, whole, wrap);
    const Bound high = bound("valid_max", 1, whole, wrap);
    const double least = whole ? low.value : stored(low.value);
    const double most = whole ? high.value : stored(high.value);
    for (double &value : values) {
      const double raw = stored(value);
      value = scale == 1 && offset == 0 ? raw : raw * scale + offset;
      const bool outside =
          (low.unpacked ? value : raw) < least || (high.unpacked ? value : raw) > most;
      if (outside || std::count(missing.begin(), missing.end(), raw) > 0) value = NAN;
    }
    return values;
  }

 private:
  // _Unsigned says whether integers of this size have a sign, whatever their type says.
  struct Wrap {
    double operator()(double v) const {
      const double span = std::exp2(8 * bytes);
      if (no_sign == "true" && v < 0) return v + span;
      return no_sign == "false" && v >= span / 2 ? v - span : v;
    }

    std::string no_sign;
    size_t bytes;
  };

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

  // Real bounds on packed integers are in unpacked units. Those of the data's own size wrap as it
  // does.
  Bound bound(const char *name, size_t end, bool whole, const Wrap &wrap) const {
    Values range = number_attribute(id_, "valid_range", action_);
    const bool both = !range.empty();
    if (both) name = "valid_range";
    const H5T_class_t kind = attribute_class(id_, name, action_);
    if (kind == H5T_NO_CLASS) return {end == 0 ? -HUGE_VAL : HUGE_VAL, false};
    if (!both) range.assign(2, one(name, 0));
    const Id type(H5Aget_type(Id(H5Aopen(id_, name, H5P_DEFAULT), action_)), action_);
    // A wider attribute has room for the true bound, and only a negative upper one was wrapped.
    const bool wraps = H5Tget_size(type) == wrap.bytes || (range.back() < 0 && (both || end == 1));
    if (kind == H5T_INTEGER && wraps)
      std::transform(range.begin(), range.end(), range.begin(), wrap);
    if (range.size() != 2 || !(range[0] <= range[1]))
      action_.fail("its attribute valid_range should be two rising numbers; mend it");
    return {range[end], whole && kind == H5T_FLOAT};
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
