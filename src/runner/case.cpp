#include "case.hpp"

#include <algorithm>
#include <cmath>

namespace {

constexpr double kMostSnapshots = 100000;

const std::vector<std::string> &initial_kinds() {
  static const std::vector<std::string> kinds{"gaussian",    "algebraic", "bump", "ring",
                                              "equilibrium", "file",      "zero"};
  return kinds;
}

std::string join(const std::vector<std::string> &words, const std::string &separator) {
  std::string text;
  for (const std::string &word : words) text += (text.empty() ? "" : separator) + word;
  return text;
}

const CaseKey *find_key(const std::string &name) {
  for (const CaseKey &key : case_keys()) {
    if (name == key.name) return &key;
  }
  return nullptr;
}

// How many pairs of neighbouring letters two names share, from 0 to 1.
double likeness(const std::string &a, const std::string &b) {
  const std::string x = "^" + a + "$";
  const std::string y = "^" + b + "$";
  double shared = 0;
  for (size_t i = 0; i + 1 < y.size(); ++i)
    shared += x.find(y.substr(i, 2)) != std::string::npos ? 2 : 0;
  return shared / static_cast<double>(x.size() + y.size() - 2);
}

[[noreturn]] void refuse_name(const Entry &entry) {
  std::vector<std::string> names;
  for (const CaseKey &key : case_keys()) names.emplace_back(key.name);
  for (int i = 0; wk_option_info(i, "name") != nullptr; ++i)
    names.emplace_back(wk_option_info(i, "name"));
  const std::string &best =
      *std::max_element(names.begin(), names.end(), [&](const auto &a, const auto &b) {
        return likeness(entry.name, a) < likeness(entry.name, b);
      });
  entry.refuse("unknown name " + in_quotes(entry.name) + "; did you mean '" + best +
               "'? --list-options shows all");
}

void check_value(const CaseKey &key, const Entry &entry) {
  if (key.kind == CaseKey::kPath) return;
  if (key.kind == CaseKey::kChoice) {
    if (std::count(initial_kinds().begin(), initial_kinds().end(), lowercase(entry.value)) > 0)
      return;
    entry.refuse(entry.name + " cannot be " + in_quotes(entry.value) + "; the choices are " +
                 join(initial_kinds(), ", "));
  }
  const Values numbers = parse_numbers(entry);
  if (key.kind == CaseKey::kNumbers || key.kind == CaseKey::kTimes) return;
  if (numbers.size() > 1)
    entry.refuse(entry.name + " takes one number, but has " + in_quotes(entry.value));
  if (numbers[0] < 0 || (numbers[0] == 0 && key.kind == CaseKey::kPositive)) {
    entry.refuse(entry.name + " must be " +
                 (key.kind == CaseKey::kPositive ? "above 0" : "0 or more"));
  }
}

}  // namespace

const std::vector<CaseKey> &case_keys() {
  using K = CaseKey;
  static const std::vector<CaseKey> keys{
      {"end_time",
       K::kPositive,
       "",
       "",
       {},
       "When to stop. A list of snapshots may stand in for it."},
      {"snapshots",
       K::kTimes,
       "10",
       "",
       {},
       "How many evenly spaced snapshots follow the one at time 0, or a list of times."},
      {"initial",
       K::kChoice,
       "gaussian",
       "",
       {},
       "gaussian, algebraic, bump, ring, equilibrium, file or zero."},
      {"initial_amplitude",
       K::kNotNegative,
       "1",
       "initial",
       {"gaussian", "algebraic", "bump", "ring"},
       "The peak value A."},
      {"initial_width",
       K::kNumbers,
       "1",
       "initial",
       {"gaussian", "algebraic", "bump", "ring"},
       "The width w; gaussian and bump also take one per axis."},
      {"initial_exponent",
       K::kPositive,
       "3",
       "initial",
       {"algebraic"},
       "The p of A / (1 + (k/w)^p)."},
      {"initial_center",
       K::kNumbers,
       "2 1",
       "initial",
       {"bump"},
       "Where the Gaussian sits; missing components are 0."},
      {"initial_radius",
       K::kNotNegative,
       "3",
       "initial",
       {"ring"},
       "The r of A exp(-((k - r)/w)^2)."},
      {"initial_temperature",
       K::kPositive,
       "1",
       "initial",
       {"equilibrium"},
       "The T of mu = (omega - u.k)/T."},
      {"initial_drift",
       K::kNumbers,
       "0",
       "initial",
       {"equilibrium"},
       "The velocity u; missing components are 0."},
      {"initial_file",
       K::kPath,
       "",
       "initial",
       {"file"},
       "An HDF5 file, relative to the case file."},
      {"initial_dataset",
       K::kPath,
       "/f",
       "initial",
       {"file"},
       "An array in it; of a stack of snapshots, the last."},
      {"source_power",
       K::kNotNegative,
       "",
       "",
       {},
       "The energy per unit time that a ring source injects."},
      {"source_radius",
       K::kNotNegative,
       "3",
       "source_power",
       {},
       "The r of the source's shape exp(-((k - r)/w)^2)."},
      {"source_width", K::kPositive, "1", "source_power", {}, "Its w."},
      {"damping_low_rate", K::kNotNegative, "", "", {}, "The damping inside damping_low_radius."},
      {"damping_low_radius",
       K::kPositive,
       "",
       "damping_low_rate",
       {},
       "Where the inner damping ends."},
      {"damping_high_rate",
       K::kNotNegative,
       "",
       "",
       {},
       "The outer damping at k = radius; it grows as a square."},
      {"damping_high_radius",
       K::kNotNegative,
       "",
       "damping_high_rate",
       {},
       "Where the outer damping starts."},
  };
  return keys;
}

Case::Case(const std::vector<Entry> &entries, const std::vector<Entry> &overrides, std::string path)
    : path_(std::move(path)) {
  for (const Entry &entry : entries) {
    const auto same = [&](const Entry &other) { return other.name == entry.name; };
    if (std::none_of(overrides.begin(), overrides.end(), same)) add(entry);
  }
  for (const Entry &entry : overrides) add(entry);

  for (const CaseKey &key : case_keys()) {
    if (*key.parent == 0) continue;
    const std::string condition =
        key.parent + (key.values.empty() ? "" : " = " + join(key.values, " or "));
    if (given(key.name) && !acts(key))
      entry(key.name).refuse(key.name + (" has no effect without " + condition));
    if (acts(key) && entry(key.name).value.empty())
      entry(key.parent).refuse(condition + " needs " + key.name + " too");
  }
  plan_times();
}

void Case::add(const Entry &entry) {
  if (!entries_.emplace(entry.name, entry).second)
    entry.refuse(entry.name + " is set twice; keep one");
  if (const CaseKey *key = find_key(entry.name)) {
    check_value(*key, entry);
    return;
  }
  const wk_status status =
      wk_options_parse(options_.get(), (entry.name + " = \"" + entry.value + "\"").c_str());
  if (status == WK_ERR_NAME) refuse_name(entry);
  if (status != WK_OK) entry.refuse(wk_last_error());
}

Entry Case::entry(const std::string &name) const {
  return given(name) ? entries_.at(name) : Entry{name, find_key(name)->initial, path_};
}

bool Case::acts(const CaseKey &key) const {
  if (*key.parent == 0) return true;
  if (key.values.empty()) return given(key.parent);
  return std::count(key.values.begin(), key.values.end(), choice(key.parent)) > 0;
}

void Case::plan_times() {
  const Entry snapshots = entry("snapshots");
  times_ = parse_numbers(snapshots);
  const bool bare =
      times_.size() == 1 && snapshots.value[0] != '[' && times_[0] == std::floor(times_[0]);
  if (bare && snapshots.value.find_first_not_of("+-0123456789") != std::string::npos) {
    const std::string whole = to_text(times_[0], 15);
    snapshots.refuse("snapshots = " + snapshots.value + " may be a count or a time; write " +
                     whole + " or [" + whole + "]");
  }
  if (bare && !given("end_time"))
    snapshots.refuse("end_time is missing; add a line like end_time = 1");
  const double end = given("end_time") ? number("end_time") : times_.back();

  if (bare) {
    const double count = times_[0];
    if (count < 1 || count > kMostSnapshots)
      snapshots.refuse("a count of snapshots must be 1 to 100000");
    times_.resize(static_cast<size_t>(count));
    for (size_t i = 0; i < times_.size(); ++i) times_[i] = end * static_cast<double>(i) / count;
  } else if (times_[0] < 0 || end <= 0 ||
             std::adjacent_find(times_.begin(), times_.end(), std::greater_equal<>()) !=
                 times_.end()) {
    snapshots.refuse("the times of snapshots must rise, from 0 or more to above 0");
  }
  times_.erase(
      std::remove_if(times_.begin(), times_.end(), [&](double t) { return t == 0 || t >= end; }),
      times_.end());
  times_.insert(times_.begin(), 0);
  times_.push_back(end);
}

std::string Case::text() const {
  std::string lines;
  for (const CaseKey &key : case_keys()) {
    const Entry found = entry(key.name);
    if (!acts(key) || found.value.empty() || found.name == "end_time" || found.name == "snapshots")
      continue;
    std::vector<std::string> words;
    if (key.kind == CaseKey::kChoice) {
      words = {choice(key.name)};
    } else if (key.kind == CaseKey::kPath) {
      const std::string quote = found.value.find('"') == std::string::npos ? "\"" : "'";
      words = {quote + found.value + quote};
    } else {
      for (const double number : parse_numbers(found)) words.push_back(to_text(number));
    }
    lines += found.name + " = " + join(words, " ") + "\n";
  }
  return lines;
}
