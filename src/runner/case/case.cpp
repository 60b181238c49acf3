#include "case/case.hpp"

#include <algorithm>
#include <cmath>

namespace {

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
  if (key.kind == CaseKey::kText ||
      (key.kind == CaseKey::kEnd && lowercase(entry.value) == "steady"))
    return;
  if (key.kind == CaseKey::kChoice) {
    if (std::count(key.choices.begin(), key.choices.end(), lowercase(entry.value)) > 0) return;
    entry.refuse(entry.name + " cannot be " + in_quotes(entry.value) + "; the choices are " +
                 join(key.choices, ", "));
  }
  const Values numbers = parse_numbers(entry);
  if (key.kind == CaseKey::kNumbers || key.kind == CaseKey::kTimes) return;
  if (key.kind == CaseKey::kRange) {
    if (numbers.size() == 2 && numbers[0] > 0 && numbers[1] > numbers[0]) return;
    entry.refuse(entry.name + " takes two rising numbers above 0");
  }
  const bool positive = key.kind != CaseKey::kNotNegative;
  if (numbers.size() > 1)
    entry.refuse(entry.name + " takes one number, but has " + in_quotes(entry.value));
  if (numbers[0] < 0 || (numbers[0] == 0 && positive)) {
    entry.refuse(entry.name + " must be " + (positive ? "above 0" : "0 or more"));
  }
}

}  // namespace

Case::Case(const std::vector<Entry> &entries, const std::vector<Entry> &overrides, std::string path)
    : Entries(std::move(path)) {
  std::vector<Entry> all;
  for (const Entry &entry : entries) {
    const auto same = [&](const Entry &other) { return other.name == entry.name; };
    if (std::none_of(overrides.begin(), overrides.end(), same)) all.push_back(entry);
  }
  all.insert(all.end(), overrides.begin(), overrides.end());
  // The grid decides which counts of points serve.
  std::stable_partition(all.begin(), all.end(),
                        [](const Entry &entry) { return entry.name == "grid"; });
  for (const Entry &entry : all) add(entry);

  for (const CaseKey &key : case_keys()) {
    for (const std::string &other : key.unless) {
      if (given(key.name) && given(other))
        entry(key.name).refuse(key.name + (" has no effect with " + other + "; leave one out"));
    }
    if (key.parents.empty()) continue;
    const std::string condition =
        join(key.parents, " or ") + (key.values.empty() ? "" : " = " + join(key.values, " or "));
    if (given(key.name) && !acts(key.name))
      entry(key.name).refuse(key.name + (" has no effect without " + condition));
    if (acts(key.name) && !key.optional && entry(key.name).value.empty())
      entry(key.parents[0]).refuse(condition + " needs " + key.name + " too");
  }
  schedule_ = Schedule(*this);
  if (given("steady_tolerance") && !schedule_.steady())
    entry("steady_tolerance").refuse("steady_tolerance has no effect without end_time = steady");
  const auto typed = [&](const std::string &part) { return given(part + "_formula"); };
  if (std::any_of(std::begin(kMediumParts), std::end(kMediumParts), typed))
    formulas_ = std::make_unique<MediumFormulas>(*this, options_.get());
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

bool Case::forced() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const auto &entry) {
    return entry.first.rfind("source_", 0) == 0 || entry.first.rfind("damping_", 0) == 0;
  });
}

std::string Case::text() const {
  std::string lines;
  for (const CaseKey &key : case_keys()) {
    const Entry found = entry(key.name);
    if (!acts(key.name) || found.value.empty() || !key.physics ||
        (found.name == "save_linewidth" && choice(key.name) == "no"))
      continue;
    std::vector<std::string> words;
    if (key.kind == CaseKey::kChoice) {
      words = {choice(key.name)};
    } else if (key.kind == CaseKey::kText) {
      const std::string quote = found.value.find('"') == std::string::npos ? "\"" : "'";
      words = {quote + found.value + quote};
    } else {
      for (const double number : parse_numbers(found)) words.push_back(to_text(number));
    }
    lines += found.name + " = " + join(words, " ") + "\n";
  }
  return lines;
}
