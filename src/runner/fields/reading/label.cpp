#include "fields/reading/label.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/mesh.hpp"
#include "fields/reading/arithmetic.hpp"
#include "fields/reading/label_words.hpp"

using namespace label_words;

namespace {

const std::map<std::string, std::string> &own_names() {
  static const std::map<std::string, std::string> names{
      {"kx", "kx"},        {"x", "kx"},      {"px", "kx"},     {"qx", "kx"},
      {"nkx", "kx"},       {"nx", "kx"},     {"ky", "ky"},     {"y", "ky"},
      {"py", "ky"},        {"qy", "ky"},     {"nky", "ky"},    {"ny", "ky"},
      {"kz", "kz"},        {"z", "kz"},      {"pz", "kz"},     {"qz", "kz"},
      {"nkz", "kz"},       {"nz", "kz"},     {"kpar", "kz"},   {"k", "k"},
      {"wavenumber", "k"}, {"kh", "kh"},     {"kperp", "kh"},  {"theta", "theta"},
      {"angle", "theta"},  {"phi", "theta"}, {"time", "time"}, {"t", "time"},
      {"snapshot", "time"}};
  return names;
}

// The axis of a name such as "wavenumber_x", "k_zonal" or "y component of the wave vector".
std::string component_in(const Words &head) {
  std::string name;
  for (const std::string &word : head) {
    Units ignored;
    if (!add_unit(word, ignored) && base_of(word) == 0 && word != "1" &&
        !among(word, " the of in per along component direction angular "))
      name += word;
  }
  for (const auto &[axis, sides] : {std::pair{"kx", " x zonal east eastward "},
                                    {"ky", " y meridional north northward "},
                                    {"kz", " z vertical parallel "},
                                    {"kh", " perp perpendicular "}}) {
    for (const char *stem :
         {"wavenumbers", "wavenumber", "wavevector", "wavenum", "wn", "kappa", "k"}) {
      const std::string side = replaced(name, stem, "");
      if (side != name && (among(side, sides) || side == axis)) return axis;
    }
  }
  return "";
}

constexpr const char *kFrequencies = " frequency frequencies freq freqs frq ";
constexpr const char *kOmegas = " omega omegas omg pulsation ";
constexpr const char *kPeriods = " period periods ";
constexpr const char *kWavelengths = " wavelength wavelengths lambda ";
constexpr const char *kDirections = " direction directions dir dirs heading bearing azimuth ";
constexpr const char *kMaybeFrequencies = " f nu w sigma ";

// A label in pieces: the head stands before any bracket, but for that of a logarithm.
class Reader {
 public:
  explicit Reader(Label &label)
      : label_(label), text_(spelled_out(label.text)), factor_(take_factor(text_)) {
    for (const char *log : {"log10", "log", "ln"}) {
      const size_t size = std::string_view(log).size();
      if (text_.rfind(log, 0) == 0 &&
          among(text_.substr(size, text_.find_first_of(" ([", size) - size),
                " k kx ky kz kh f omega ")) {
        text_.insert(size, " ");
      }
    }
    size_t cut = text_.find_first_of("([");
    if (const Words start = words_of(text_.substr(0, cut));
        cut != kNowhere && start.size() == 1 && base_of(start[0]) != 0) {
      cut = text_.find_first_of("([", cut + 1);
    }
    head_ = words_of(text_.substr(0, cut));
    tail_ = cut == kNowhere ? "" : text_.substr(cut);
    std::copy_if(text_.begin(), text_.end(), std::back_inserter(compact_),
                 [](char c) { return std::string_view(" ()[]*").find(c) == kNowhere; });
    find_name();
  }

  void classify() {
    const std::string &name = label_.name;
    const Units &units = label_.units;
    const auto own = own_names().find(name);
    const bool rate = units.hertz > 0 ? !units.inverse : units.seconds > 0 && units.inverse;
    const bool frequency = units.known && rate && !units.length && !units.degrees;
    label_.evidence =
        own != own_names().end() && name == join(head_, "") ? Label::kOwnName : Label::kName;
    if (compact_.rfind("1/k", 0) == 0 || compact_.rfind("sqrtk", 0) == 0 ||
        among(compact_.substr(0, compact_.find('^') + 1), " k^ kx^ ky^ kz^ kh^ ")) {
      unknown("is a power of k");
    } else if (const std::string axis = component_in(head_); !axis.empty()) {
      label_.axis = axis;
      wave_number();
    } else if (own != own_names().end()) {
      label_.axis = own->second;
      if (label_.axis == "theta") direction(false);
      if (label_.axis[0] == 'k') wave_number();
    } else if (among(name, kWavelengths) || among(name, kPeriods)) {
      reciprocal(among(name, kPeriods));
    } else if (among(name, kDirections)) {
      direction(true);
    } else if (among(name, kOmegas) || among(name, kFrequencies) ||
               (frequency && among(name, kMaybeFrequencies))) {
      omega(among(name, kOmegas) || any_among(words_of(text_), " angular circular "));
    } else {
      by_units(frequency);
    }
    apply_factor();
    if (label_.base == 0 || label_.axis.empty()) return;
    label_.reading = "the logarithm of " + (label_.reading.empty() ? label_.axis : label_.reading);
    if (std::isnan(label_.base))
      label_.fault = "is a logarithm to no stated base; write log10 or ln";
  }

 private:
  void apply_factor() {
    label_.factor *= factor_.size;
    label_.unclear_factor = factor_.unclear;
    if (factor_.of_pi && label_.axis == "theta") label_.units.radians = true;
    if (label_.axis == "time") return;
    if (label_.axis.empty() ? factor_.unclear && !tail_.empty()
                            : factor_.unclear || (!over_two_pi() && has_loose_number(tail_))) {
      label_.fault =
          "has a number that may multiply or divide it; put a power of ten first in its units, as "
          "in k (10^3 rad/m)";
    }
    if (label_.factor == 1) return;
    label_.reading +=
        (label_.reading.empty() ? "" : ", ") + ("in units of " + to_text(label_.factor));
  }

  void find_name() {
    std::string units_text = tail_;
    label_.name = join(head_, "");
    if (own_names().count(label_.name) == 0) {
      const std::string head = text_.substr(0, text_.size() - tail_.size());
      label_.name.clear();
      if (contains(head, "/") || contains(head, "-1")) units_text += " /";
      for (const std::string &word : head_) {
        Units ignored;
        if (base_of(word) != 0 && head_.size() > 1) {
          label_.base = base_of(word);
        } else if (add_unit(word, ignored) || among(word, kQualifiers) ||
                   (contains(head, "/") && among(word, " 1 2 2pi pi "))) {
          units_text += " " + word;
        } else {
          label_.name += word;
        }
      }
      if (any_among(head_, " wave ") && among(label_.name, " number length "))
        label_.name = "wave" + label_.name;
    }
    label_.units = units_in(units_text);
    // "k (log spaced)" holds k itself.
    const Words words = words_of(tail_);
    for (const std::string &word : words) {
      const bool stated = std::isnan(base_of(word)) ? label_.units.known : base_of(word) > 0;
      if (stated && !any_among(words, " spaced spacing grid scale axis "))
        label_.base = base_of(word);
    }
  }

  bool over_two_pi() const { return contains(compact_, "/2pi"); }

  void wave_number() {
    const Units &units = label_.units;
    if (units.cycles || over_two_pi()) {
      label_.scale = 2 * kPi;
      label_.reading = "cycles per unit length, so that " + label_.axis + " is 2 pi times it";
    }
    const Words words = words_of(tail_);
    const bool a_length =
        units.length && !units.inverse && words.size() == 1 && tail_.size() == words[0].size() + 2;
    if (units.hertz > 0 || a_length ||
        (units.known && (units.seconds > 0 || units.energy || (units.degrees && !units.inverse)))) {
      label_.fault = "does not have the units of a wave number; mend its name or its units";
    }
  }

  void omega(bool angular) {
    const Units &units = label_.units;
    label_.axis = "omega";
    const bool cyclic = units.hertz > 0 || units.cycles || over_two_pi();
    angular = (angular && !over_two_pi()) || units.radians;
    const double unit = units.hertz > 0 ? units.hertz : units.seconds > 0 ? 1 / units.seconds : 1;
    label_.cyclic = !angular;
    label_.scale = angular ? unit : 2 * kPi * unit;
    label_.reading = angular ? "the medium's omega" : "cycles per unit time, omega / 2 pi";
    if (units.hertz > 0 || units.seconds > 0) label_.reading += ", with the case's time in seconds";
    if (units.length || units.energy || units.degrees ||
        (units.seconds > 0 && !units.inverse && units.hertz == 0)) {
      label_.fault = "does not have the units of a frequency; mend its name or its units";
    } else if (angular ? cyclic : !cyclic && units.seconds == 0) {
      label_.fault = "may count cycles or radians; label it frequency (Hz) or omega (rad/s)";
    }
  }

  void reciprocal(bool period) {
    const Units &units = label_.units;
    label_.axis = period ? "omega" : "k";
    label_.reciprocal = true;
    label_.scale = 2 * kPi / (period && units.seconds > 0 ? units.seconds : 1);
    label_.reading = "2 pi / " + label_.axis;
    if (units.any()) {
      label_.reading +=
          period ? ", with the case's time in seconds" : ", in the case's unit of length";
    }
    if (units.hertz > 0 || (period ? units.length || !units.known : units.seconds > 0) ||
        (units.any() && units.inverse && !tail_.empty())) {
      label_.fault = "has units that do not fit its name; mend either";
    }
  }

  // A compass has north along ky and east along kx.
  void direction(bool may_be_compass) {
    label_.axis = "theta";
    std::string text = join(words_of(text_), " ") + " ";
    for (const char *start : {"from ", "to "}) {
      for (const std::string origin : {"north ", "true north ", "east ", "x ", "kx ", "the ", "0 "})
        text = replaced(text, start + origin, origin);
    }
    const Words words = words_of(text);
    const bool range = std::any_of(words.begin(), words.end(), is_count) ||
                       any_among(words, " pi 2pi relative wind ");  // as in "-180 to 180"
    const bool from = any_among(words, " come comes coming meteorological ") ||
                      (any_among(words, " from ") && (may_be_compass || !range));
    const bool to = any_among(words, " going toward towards heading oceanographic ") ||
                    (any_among(words, " to ") && !range);
    const bool anticlockwise = any_among(
        words, " anticlockwise counterclockwise anti counter ccw cartesian mathematical math ");
    const bool compass = any_among(words, " north nautical true compass bearing degt degn ") ||
                         (!anticlockwise && !any_among(words, " east x kx ") &&
                          (from || to || any_among(words, " clockwise cw ")));
    const bool clockwise = !anticlockwise && (compass || any_among(words, " clockwise cw "));
    const bool coming = from || (compass && !to);
    label_.scale = clockwise ? -1 : 1;
    label_.offset = (compass ? kPi / 2 : 0) + (coming ? kPi : 0);
    if (compass || clockwise || coming || may_be_compass) {
      label_.reading = std::string("where the waves ") + (coming ? "come from, " : "go to, ") +
                       (clockwise ? "clockwise from " : "anticlockwise from ") +
                       (compass ? "north, which is ky" : "kx");
    }
    if (!from && !to && (compass || (may_be_compass && !anticlockwise)))
      label_.reading += "; if not, label it direction (deg from) or direction (deg to)";
    if (clockwise && !from && !to &&
        !any_among(words, " north nautical true compass bearing degt degn east x kx ")) {
      label_.fault =
          "runs clockwise from no stated line; label it theta (deg clockwise from kx), direction "
          "(deg from) or direction (deg to)";
    }
    for (const auto &[names, size] :
         {std::pair{" mrad ", 1e-3}, {" turn turns rev cycles ", 2 * kPi}, {" gon ", kPi / 200}}) {
      if (label_.units.degrees || !any_among(words, names)) continue;
      label_.factor = size;
      label_.units.radians = true;
    }
    if (from && to)
      label_.fault = "says both from and to; label it direction (deg from) or (deg to)";
  }

  void by_units(bool frequency) {
    const Units &units = label_.units;
    const auto says = [&](const char *list) { return any_among(head_, list); };
    label_.evidence = Label::kUnits;
    if (compact_.rfind("2pi/", 0) == 0) {
      unknown("");
    } else if (says(kFrequencies) || says(kOmegas) || says(kPeriods) || says(kWavelengths) ||
               says(" energy lat lon latitude longitude depth ") || label_.base != 0) {
      unknown("is not a wave number, nor a plain frequency, period or wavelength");
    } else if (frequency) {
      omega(false);
    } else if (units.known && units.cycles && units.length) {
      label_.axis = "k";
      wave_number();
    } else if (units.known && units.degrees && !units.inverse && !units.length) {
      direction(true);
    } else if (among(label_.name, kMaybeFrequencies)) {
      unknown("may be a frequency");
    } else {
      const bool other = units.any() && !tail_.empty() && !units.inverse &&
                         (units.length || units.seconds > 0 || units.energy);
      unknown(other ? "does not have the units of a wave number" : "");
    }
  }

  void unknown(const std::string &doubt) {
    label_.evidence = Label::kNothing;
    if (doubt.empty()) return;
    label_.fault = doubt + "; label it k, omega, frequency (Hz), period or wavelength if it is one";
  }

  Label &label_;
  std::string text_, tail_, compact_;
  Factor factor_;
  Words head_;
};

}  // namespace

bool Label::is_formula_in(const std::string &symbols) const {
  return ::is_formula_in(spelled_out(text), symbols);
}

bool Label::is_formula_of_k() const { return ::is_formula_of_k(spelled_out(text)); }

Label::Label(const std::string &whole) : text(whole) { Reader(*this).classify(); }

double Label::convert(double x) const {
  if (base != 0) x = std::pow(base, x);
  x *= factor;
  return offset + (reciprocal ? scale / x : scale * x);
}
