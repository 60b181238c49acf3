// A thin C++ view of the C interface, for the tests and the benchmark. Failures throw.
#pragma once

#include <wavekin.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

using Values = std::vector<double>;
using Vector = std::array<double, 3>;

constexpr double kPi = 3.14159265358979323846;

inline void ok(wk_status status) {
  if (status != WK_OK) throw std::runtime_error(wk_last_error());
}

inline double norm(const Vector &k) { return std::sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]); }
inline double gaussian(const Vector &k) { return std::exp(-norm(k) * norm(k)); }

// Smooth, and unchanged by no symmetry of the grid.
inline double lopsided(const Vector &k) {
  return gaussian({k[0] - 0.7, 0.8 * k[1] + 0.3, 1.2 * k[2] - 0.2});
}

inline double max_abs(const Values &values) {
  double peak = 0;
  for (const double value : values)
    peak = std::isnan(value) ? value : std::max(peak, std::abs(value));
  return peak;
}

// max |a - b| / max |b|
inline double difference(Values a, const Values &b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] -= b.at(i);
  return max_abs(a) == 0 ? 0 : max_abs(a) / max_abs(b);
}

inline Values random_values(size_t count, unsigned seed, double low = 0.05, double high = 1) {
  std::mt19937_64 generator(seed);
  Values values(count);
  for (double &value : values)
    value = low + (high - low) * static_cast<double>(generator() >> 11U) * 0x1p-53;
  return values;
}

// Options written as "a=1 b=2".
class Options {
 public:
  Options(std::string text) {  // NOLINT(google-explicit-constructor)
    wk_options *made = nullptr;
    ok(wk_options_create(&made));
    handle_.reset(made, wk_options_destroy);
    std::replace(text.begin(), text.end(), ' ', '\n');
    ok(wk_options_parse(made, text.c_str()));
  }
  Options(const char *text) : Options(std::string(text)) {}  // NOLINT(google-explicit-constructor)
  wk_options *get() const { return handle_.get(); }

 private:
  std::shared_ptr<wk_options> handle_;
};

class Solver {
 public:
  explicit Solver(wk_solver *made) : handle_(made, wk_destroy) {}
  explicit Solver(const Options &options) : Solver(create(options)) {}

  wk_solver *get() const { return handle_.get(); }
  int64_t size() const { return integer("size"); }

  int64_t integer(const char *name) const {
    int64_t value = 0;
    ok(wk_get_int(get(), name, &value));
    return value;
  }
  double real(const char *name) const {
    double value = 0;
    ok(wk_get_real(get(), name, &value));
    return value;
  }
  std::string text(const char *name) const {
    std::array<char, 4096> buffer{};
    ok(wk_get_string(get(), name, buffer.data(), buffer.size()));
    return buffer.data();
  }
  Values array(const char *name) const {
    int64_t count = 0;
    ok(wk_get_array_size(get(), name, &count));
    Values result(count);
    ok(wk_get_array(get(), name, result.data(), count));
    return result;
  }
  Values values() const {
    Values f(size());
    ok(wk_get_values(get(), f.data(), size()));
    return f;
  }
  Values coeffs() const {
    Values a(2 * size());
    ok(wk_get_coeffs(get(), a.data(), size()));
    return a;
  }
  Values collision(const Values &f) const {
    Values q(f.size());
    ok(wk_collision(get(), f.data(), q.data(), static_cast<int64_t>(f.size())));
    return q;
  }
  Values jacobian(const Values &f) const {
    Values matrix(f.size() * f.size());
    ok(wk_jacobian(get(), f.data(), matrix.data(), static_cast<int64_t>(f.size())));
    return matrix;
  }

  void set(const Values &f) const {
    ok(wk_set_values(get(), f.data(), static_cast<int64_t>(f.size())));
  }
  void set(const char *name, const Values &values) const {
    ok(wk_set_array(get(), name, values.data(), static_cast<int64_t>(values.size())));
  }
  void step(int64_t steps) const { ok(wk_step(get(), steps)); }
  void advance(double time) const { ok(wk_advance(get(), time)); }
  void settle(double tolerance) const { ok(wk_settle(get(), tolerance)); }

  // The wave vector of each node. In 2D its last component is 0.
  std::vector<Vector> nodes() const {
    const Values x = array("kx");
    const Values y = array("ky");
    const Values z = array("kz");
    std::vector<Vector> result(size());
    for (size_t i = 0; i < result.size(); ++i) result[i] = {x[i], y[i], z[i]};
    return result;
  }
  template <class Function>
  Values sample(const Function &function) const {
    Values f;
    for (const Vector &k : nodes()) f.push_back(function(k));
    return f;
  }

 private:
  static wk_solver *create(const Options &options) {
    wk_solver *made = nullptr;
    ok(wk_create(options.get(), &made));
    return made;
  }

  std::shared_ptr<wk_solver> handle_;
};

// The instruction sets that this processor runs.
inline std::vector<std::string> instruction_sets() {
  std::vector<std::string> usable;
  for (const std::string name : {"baseline", "avx2", "avx512"}) {
    wk_solver *solver = nullptr;
    if (wk_create(Options("points=4 simd=" + name).get(), &solver) == WK_OK) usable.push_back(name);
    wk_destroy(solver);
  }
  return usable;
}
