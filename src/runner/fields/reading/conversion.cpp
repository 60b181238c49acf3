#include "fields/reading/conversion.hpp"

#include <algorithm>
#include <cmath>

#include "fields/reading/interpolant.hpp"

namespace {

constexpr double kDegree = kPi / 180;

// Those inside brackets belong to a label, as in "direction (deg, from)".
std::vector<std::string> between_commas(const std::string &text) {
  std::vector<std::string> labels(text.empty() ? 0 : 1);
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (c == ',' && depth == 0) {
      labels.emplace_back();
    } else if (c != ' ' || !labels.back().empty()) {
      labels.back() += c;
    }
  }
  return labels;
}

// Oceanographers call the components k, l and m.
void spell_out_klm(Dimensions &dimensions) {
  const auto letter = [](const Dimension &d) {
    return d.name.size() == 1 || d.name.find(" (") == 1 ? std::string("klm").find(d.name[0])
                                                        : std::string::npos;
  };
  if (std::none_of(dimensions.begin(), dimensions.end(), [&](auto &d) { return letter(d) == 1; }))
    return;
  for (Dimension &dimension : dimensions) {
    if (letter(dimension) < 3) dimension.name.replace(0, 1, {'k', "xyz"[letter(dimension)]});
  }
}

bool in_degrees(const Label &label, const Values &angles) {
  if (label.units.degrees || label.units.radians || angles.empty()) return label.units.degrees;
  const auto [least, most] = std::minmax_element(angles.begin(), angles.end());
  return *most - *least > 180;  // half the circle is the least that serves
}

bool says_density(const Label &values) {
  const Units &units = values.units;
  const bool per_band = units.inverse && (units.hertz > 0 || units.degrees || units.radians);
  const bool is_f = values.name == "f" || values.name == "source";
  if (per_band || is_f) return per_band;
  const std::string text = lowercase(values.text);
  for (const char *word : {"densit", "energy", "variance", "spec", "psd", "efth"}) {
    if (text.find(word) != std::string::npos) return true;
  }
  const std::string head = text.substr(0, text.find_first_of(" ([_"));
  return head == "e" || head == "s" || head == "ef" ||
         (units.length && units.seconds > 0 && !units.inverse);  // m² s is m² per Hz
}

// Nothing has said what the values are, so they are f unless their label is against it.
void take_as_f(const Label &values, const Label *frequency, const Reading &reading) {
  if (reading.request.role == FieldRequest::kDamping) return;
  const std::string cure = "set " + reading.key("holds") + " to action, energy or variance";
  if (says_density(values) && frequency != nullptr) {
    reading.refuse("its values " + in_quotes(values.text) + " look like a density over " +
                   in_quotes(frequency->text) + "; " + cure + ", or to f if they are f itself");
  }
  if (says_density(values) || (frequency != nullptr && values.name != "f")) {
    reading.notes.push_back(
        "its values are taken as f itself; if they are a density over its "
        "coordinates, " +
        cure);
  }
}

// Applies a factor in the values' label. A formula in f may be a density, if the case says so.
void scale_values(RawField &field, const Label &values, const Reading &reading) {
  const std::string subject = "its values " + in_quotes(values.text);
  const bool damping = reading.request.role == FieldRequest::kDamping;
  const char *symbols = damping                     ? "f|gamma|damping"
                        : reading.request.density() ? "e|s"
                                                    : "f|n|e|s|action|source";
  if (reading.request.holds != "f" && values.is_formula_in(symbols)) {
    reading.refuse(subject + " are a formula, which is not undone; save the quantity itself" +
                   (damping ? "" : ", or set " + reading.key("holds") + " to f if they are f"));
  }
  if (values.is_formula_of_k()) return;  // it defines the values, and its numbers are no units
  if (values.unclear_factor) {
    reading.refuse(subject +
                   " have a number that may multiply or divide them; put a power of ten first in "
                   "their units, as in f (10^-3 m^4 s)");
  }
  if (values.factor == 1) return;
  for (double &value : field.values) value *= values.factor;
  reading.notes.push_back(subject + " are taken in units of " + to_text(values.factor));
}

// The values' own units come first: models give degrees, and a density per radian.
double density_factor(const Dimensions &dimensions, const std::vector<Label> &labels,
                      const Label &values, const Reading &reading) {
  const Units &units = values.units;
  const Band band = band_in(values.text);
  const bool directed =
      std::any_of(dimensions.begin(), dimensions.end(), [](auto &d) { return d.name == "theta"; });
  // A radian that the direction does not need is that of rad/s or rad/m.
  const bool angular = band.angular || band.radians > (directed && !units.degrees ? 1 : 0);
  const bool per_radian = units.radians && !(band.angular && band.radians == 1);
  double factor = 1;
  std::vector<std::string> per;
  for (size_t i = 0; i < labels.size(); ++i) {
    const std::string &axis = dimensions[i].name;
    const Label &label = labels[i];
    if (axis == "theta") {
      const bool degrees = units.degrees || (!per_radian && std::abs(label.scale) < 1);
      factor /= degrees ? kDegree : 1;
      per.emplace_back(degrees ? "degree" : "radian");
    } else if (axis == "omega" && units.hertz > 0) {
      factor /= 2 * kPi * units.hertz;
      per.push_back(units.hertz == 1 ? "Hz" : to_text(units.hertz) + " Hz");
    } else if (axis == "omega" && band.seconds > 0 && (angular || label.linear())) {
      const bool cyclic = units.cycles || (!angular && label.cyclic);
      factor *= band.seconds / (cyclic ? 2 * kPi : 1);
      per.push_back((band.seconds == 1 ? "" : to_text(1 / band.seconds) + " ") +
                    (cyclic ? "Hz" : "rad/s"));
    } else if (axis == "k" && units.hertz == 0 && units.length && (units.cycles || angular)) {
      factor /= units.cycles ? 2 * kPi : 1;
      per.emplace_back(units.cycles ? "cycle per length" : "radian per length");
    } else if ((axis == "omega" || axis == "k") && label.linear() && units.hertz == 0) {
      const bool whole = label.factor == 1 || !(axis == "k" && units.length);  // "J m" is per 1/m
      factor /= label.scale * (whole ? label.factor : 1);
      per.push_back("unit of " + in_quotes(label.text.empty() ? axis : label.text) +
                    (whole ? "" : " without its factor"));
    } else {
      reading.refuse("a density over " + in_quotes(labels[i].text) +
                     " is not read; give it per unit of k or of frequency, or give f");
    }
  }
  if (per.empty()) reading.refuse("a density needs coordinates; give the file k or a frequency");
  reading.notes.push_back("its values are taken as " + reading.request.holds + " per " +
                          join(per, " and per "));
  return factor;
}

// dω/dk at each node. The library gives ω on the mesh only.
Values group_speeds(const Reading &reading) {
  constexpr double kLeastGap = 1.002;  // between moduli: closer ones would magnify round-off
  constexpr double kStep = 1 + 1e-6;
  const Mesh &mesh = reading.mesh;
  std::vector<std::pair<double, double>> nodes;
  for (size_t i = 0; i < mesh.size(); ++i)
    nodes.emplace_back(norm(mesh.wave_vector(i)), mesh.omega[i]);
  std::sort(nodes.begin(), nodes.end());
  Values moduli;
  Values omegas;
  double highest = 0;
  for (const auto &[k, omega] : nodes) {
    if (omega * kStep < highest) {
      reading.refuse(
          "a density over frequency needs an omega that rises with k in every direction "
          "alike; give f against k");
    }
    highest = omega;
    if (k <= (moduli.empty() ? 0 : kLeastGap * moduli.back())) continue;
    moduli.push_back(k);
    omegas.push_back(omega);
  }
  if (moduli.size() < 2) reading.refuse("the grid is too narrow to tell the group speed; widen it");
  const Interpolant omega({{{"k", moduli.size(), moduli}}, omegas}, true, Interpolant::kHighOrder);
  Values speeds(mesh.size());
  for (size_t i = 0; i < speeds.size(); ++i) {
    const double k = std::clamp(norm(mesh.wave_vector(i)), moduli.front(), moduli.back());
    const double low = std::max(k / kStep, moduli.front());
    const double high = std::min(k * kStep, moduli.back());
    speeds[i] = (omega({high, 0, 0}).value_or(0) - omega({low, 0, 0}).value_or(0)) / (high - low);
  }
  return speeds;
}

}  // namespace

std::vector<Label> take_labels(RawField &field, const Reading &reading) {
  Dimensions &dimensions = field.dimensions;
  const std::vector<std::string> given = between_commas(reading.request.axes);
  if (!given.empty() && given.size() != dimensions.size()) {
    reading.refuse("it has the dimensions " + describe_order(dimensions) + "; give " +
                   reading.key("axes") + " one label for each");
  }
  for (size_t i = 0; i < given.size(); ++i) dimensions[i].name = given[i];
  spell_out_klm(dimensions);
  std::vector<Label> labels;
  for (Dimension &dimension : dimensions) {
    const Label &label = labels.emplace_back(dimension.name);
    const std::string subject = "its coordinate " + in_quotes(label.text) + " ";
    if (!label.fault.empty())
      reading.refuse(subject + label.fault + ", in the file or with " + reading.key("axes"));
    if (!given.empty() && label.axis.empty())
      reading.refuse(subject + "is unknown; mend " + reading.key("axes"));
    if (dimension.coordinate.empty() && (label.axis == "omega" || !label.linear()))
      reading.refuse(subject + "has no values; save them with the array");
    if (!label.axis.empty()) dimension.name = label.axis;
  }
  return labels;
}

void convert_units(RawField &field, std::vector<Label> labels, const Reading &reading) {
  const Label *frequency = nullptr;
  for (size_t i = 0; i < labels.size(); ++i) {
    auto &[axis, size, coordinate] = field.dimensions[i];
    Label &label = labels[i];
    if (axis == "omega") frequency = &label;
    if (axis == "theta" && in_degrees(label, coordinate)) {
      label.scale *= kDegree;
      label.reading = "degrees" + (label.reading.empty() ? "" : ", " + label.reading);
    }
    for (double &x : coordinate) x = label.convert(x);
    if (label.reading.empty() || coordinate.empty()) continue;
    reading.notes.push_back("its coordinate " + in_quotes(label.text.empty() ? axis : label.text) +
                            " is taken as " + label.reading);
  }
  const Label values(field.label);
  const std::string &holds = reading.request.holds;
  if (std::isnan(values.base) && holds.empty()) {
    reading.refuse("its values " + in_quotes(values.text) +
                   " are logarithms to no stated base; write log10 or ln, or give the values");
  }
  if (values.base > 0) {
    for (double &value : field.values) value = std::pow(values.base, value);
    reading.notes.push_back("its values " + in_quotes(values.text) + " are taken as logarithms");
  }
  scale_values(field, values, reading);
  if (holds.empty()) take_as_f(values, frequency, reading);
  if (!reading.request.density()) return;
  const double factor = density_factor(field.dimensions, labels, values, reading);
  for (double &value : field.values) value *= factor;
}

// The action is ∫ f dk, and the energy ∫ ω f dk. The variance of a deep fluid's surface is
// ∫ (k/ω) f dk / 4π², in the normalisation that the kernels of the water media have.
double weight_of(const std::string &quantity, const Mesh &mesh, size_t node) {
  if (quantity == "action") return 1;
  const double omega = mesh.omega[node];
  return quantity == "energy" ? omega : norm(mesh.wave_vector(node)) / omega / (4 * kPi * kPi);
}

Values f_per_density(const Dimensions &dimensions, const Reading &reading) {
  const Mesh &mesh = reading.mesh;
  const std::string &holds = reading.request.holds;
  if (holds == "variance" && mesh.dim != 2)
    reading.refuse("a variance is that of a surface; set dim = 2");
  Values f = dimensions.back().name == "omega" ? group_speeds(reading) : Values(mesh.size(), 1);
  for (size_t i = 0; i < f.size(); ++i) {
    const double k = norm(mesh.wave_vector(i));
    const double shell = dimensions.size() == 2 ? k : mesh.dim == 2 ? 2 * kPi * k : 4 * kPi * k * k;
    const double each = weight_of(holds, mesh, i);
    f[i] = shell * each > 0 ? f[i] / (shell * each) : 0;
  }
  return f;
}
