#include "api/option_table.hpp"

#include <cmath>
#include <limits>

#include "media/media.hpp"
#include "support/error.hpp"

namespace wk {
namespace {

constexpr double kAny = std::numeric_limits<double>::infinity();

struct Row : OptionSpec {
  Row &only_with(Condition condition) {
    acts_if.push_back(std::move(condition));
    return *this;
  }
  Row &but(std::string_view value, Condition condition) {
    other_initials.emplace_back(value, std::move(condition));
    return *this;
  }
  Row &among(std::vector<std::string_view> values) {
    choices = std::move(values);
    return *this;
  }
  Row &with(Flag flag) {
    flags |= flag;
    return *this;
  }
};

Row integer(std::string_view name, std::string_view initial, double low, double high,
            std::string_view meaning) {
  return {{name, OptionSpec::kInteger, initial, low, high, 0, {}, meaning, {}, {}}};
}

Row real(std::string_view name, std::string_view initial, double low, double high,
         std::string_view meaning) {
  return {{name, OptionSpec::kReal, initial, low, high, 0, {}, meaning, {}, {}}};
}

Row positive(std::string_view name, std::string_view initial, double high,
             std::string_view meaning) {
  return real(name, initial, 0, high, meaning).with(OptionSpec::kAboveLow);
}

// The first choice is the default.
Row choice(std::string_view name, const std::vector<std::string_view> &choices,
           std::string_view meaning) {
  return {{name, OptionSpec::kChoice, choices[0], 0, 0, 0, choices, meaning, {}, {}}};
}

std::vector<OptionSpec> make_table() {
  const Condition spectral{"scheme", {"spectral"}};
  const Condition conservative{"scheme", {"conservative"}};
  const Condition power_law{"dispersion", {"power"}};
  const Condition filtered{"filter", {"exponential"}};
  const Condition adaptive{"integrator", {"rkc", "rosenbrock"}};
  const Condition logarithmic{"grid", {"radial", "polar", "quadrant", "axisymmetric"}};
  const Condition two_axes{"grid", {"quadrant", "axisymmetric"}};
  const Condition unnamed{"medium", {"none"}};
  const Condition triads{"collisions", {"triads", "both"}};
  const Condition quartets{"collisions", {"quartets", "both"}};
  std::vector<std::string_view> media{"none"};
  Condition in_3d{"medium", {}};
  Condition classical{"medium", {}};
  Condition four_wave{"medium", {}};
  for (const NamedMedium &medium : named_media()) {
    media.push_back(medium.name);
    if (medium.dim == 3) in_3d.values.push_back(medium.name);
    if (!medium.quantum && medium.triads) classical.values.push_back(medium.name);
    if (!medium.triads) four_wave.values.push_back(medium.name);
  }
  return {
      integer("dim", "2", 2, 3, "The dimension d of wave-vector space.")
          .but("3", {"grid", {"axisymmetric"}})
          .but("2", {"grid", {"polar", "quadrant"}})
          .but("3", in_3d),
      integer("points", "64", 4, 1 << 24,
              "The nodes along each axis of the uniform grid, where it is the even 2N, or along "
              "the first log axis.")
          .but("256", {"grid", {"radial"}})
          .but("64", {"grid", {"axisymmetric"}})
          .but("32", {"dim", {"3"}}),
      real("radius", "10", 1e-50, 1e50, "The half-width R of the grid, whose spacing is h = R/N.")
          .only_with({"grid", {"uniform"}}),
      choice("equation", {"quantum_boltzmann", "three_wave", "classical"},
             "C = 1, or by either name C = 0.")
          .but("three_wave", classical)
          .but("classical", four_wave),
      choice("dispersion", {"power", "bogoliubov", "custom"},
             "omega = c1 k^alpha + c2 k^beta, or sqrt(k^2 + k^4), or the host's callback.")
          .only_with(unnamed),
      positive("c1", "1", kAny, "The first coefficient of omega.").only_with(power_law),
      positive("alpha", "1", kAny, "The first exponent of omega.").only_with(power_law),
      real("c2", "0", 0, kAny, "The second coefficient of omega.").only_with(power_law),
      positive("beta", "1", kAny, "The second exponent of omega; set c2 with it.")
          .only_with(power_law),
      choice("kernel", {"power", "capillary", "bogoliubov", "custom"},
             "K = (omega1 omega2 omega3)^rho, or that of a medium, or the host's callback.")
          .only_with(unnamed)
          .only_with(triads),
      real("rho", "1", -kAny, kAny, "The exponent of K.").only_with({"kernel", {"power"}}),
      real("strength", "1", 0, kAny, "A factor on K.").only_with(triads),
      choice("scheme", {"spectral", "conservative"},
             "The published method, or the one on the exact resonance manifold.")
          .but("conservative", logarithmic),
      positive("s_max", "4", kAny, "M: resonances are broadened to a width of 1/M.")
          .only_with(spectral),
      choice("method", {"auto", "direct", "pair_fft", "pair_sum", "convolution"},
             "The route to the same numbers; auto picks the fastest that fits.")
          .only_with(spectral),
      choice("dealias", {"pre_ball", "pre_box", "post", "none"},
             "Drop pairs outside a ball or a box, or cut modes after each step.")
          .only_with(spectral),
      positive("dealias_fraction", "0.6666666666666666", 1, "The cutoff, as a fraction of N.")
          .only_with({"dealias", {"pre_ball", "pre_box", "post"}}),
      choice("filter", {"exponential", "none"}, "Damps high modes after each step.")
          .only_with(spectral)
          .but("none", conservative),
      real("filter_strength", "7.5", 0, kAny, "The filter's eta.").only_with(filtered),
      positive("filter_order", "8", kAny, "The filter's p.").only_with(filtered),
      positive("filter_cutoff", "1.4142135623730951", kAny, "The filter's kappa, a multiple of N.")
          .only_with(filtered),
      choice("integrator", {"euler", "heun", "ssprk3", "rk4", "rkc", "rosenbrock"},
             "Fixed steps of order 1 to 4, or adaptive steps for stiff problems: explicit, or on "
             "log grids implicit.")
          .but("rosenbrock", logarithmic)
          .but("rkc", conservative),
      positive("dt", "0.0005", kAny,
               "The time step; for adaptive steps, the unit of wk_step and of the filter."),
      real("rtol", "0.0001", 1e-14, 0.1, "The relative tolerance per step.").only_with(adaptive),
      positive("atol", "1e-10", 0.1,
               "The absolute tolerance, as a fraction of max f, or on log grids of the fullest "
               "node's energy.")
          .but("1e-6", logarithmic)
          .only_with(adaptive),
      real(
          "max_step", "0", 0, kAny,
          "The longest step of wk_advance and wk_step, so that none jumps over a pulse; 0 is none.")
          .only_with(adaptive)
          .with(OptionSpec::kQuiet),
      integer("threads", "0", 0, 1024,
              "The number of threads; 0 follows the host's OpenMP setting.")
          .with(OptionSpec::kPerRank),
      integer("memory_limit", "0", 0, kAny,
              "Bytes per process; 0 is what the machine or its cgroup has available.")
          .with(OptionSpec::kPerRank),
      choice("simd", {"auto", "avx512", "avx2", "baseline", "reference"},
             "The instruction set of pair_sum and the conservative scheme; auto picks the widest, "
             "and reference is the log grids' plain loop.")
          .with(OptionSpec::kPerRank),
      choice("grid", {"uniform", "radial", "polar", "quadrant", "axisymmetric"},
             "Evenly spaced wave vectors, or one of the four log grids.")
          .but("radial", four_wave)
          .with(OptionSpec::kQuiet),
      real("k_min", "0.01", 1e-50, 1e50, "The first node of the first log axis.")
          .only_with(logarithmic),
      real("k_max", "10", 1e-50, 1e50, "Its last node.").only_with(logarithmic),
      integer("points2", "points", 4, 1 << 24, "The nodes along the second log axis.")
          .only_with(two_axes),
      real("k_min2", "k_min", 1e-50, 1e50, "Its first node.").only_with(two_axes),
      real("k_max2", "k_max", 1e-50, 1e50, "Its last node.").only_with(two_axes),
      integer("angles", "32", 4, 1 << 16, "The number of directions.")
          .only_with({"grid", {"polar"}}),
      integer("order", "2", 2, 6, "The order of the interpolation between the nodes.")
          .among({"2", "6"})
          .but("6", quartets)
          .only_with(logarithmic)
          .with(OptionSpec::kQuiet),
      choice("medium", media, "A physical system, which sets omega and K.")
          .with(OptionSpec::kQuiet),
      real("deformation", "1", 0, kAny, "F, the inverse square of the deformation radius.")
          .only_with({"medium", {"rossby"}}),
      choice("collisions", {"triads", "quartets", "both"},
             "The terms of Q. Quartets need grid = radial and dim = 3.")
          .but("quartets", four_wave)
          .with(OptionSpec::kQuiet),
      choice("quartet_kernel", {"constant", "custom"}, "K4 = 1, or the host's callback.")
          .only_with(quartets)
          .only_with(unnamed),
      real("strength4", "1", 0, kAny, "A factor on K4.").only_with(quartets),
  };
}

std::string describe(const Condition &condition) {
  return concat(condition.option, " = ", join(condition.values, " or "));
}

}  // namespace

const char *OptionSpec::type_name() const {
  return type == kInteger ? "integer" : type == kReal ? "real" : "choice";
}

std::string OptionSpec::range_text() const {
  if (type == kChoice) return join(choices, ", ");
  if (!choices.empty()) return join(choices, " or ");
  if (std::isinf(low)) return "finite";
  if ((flags & kAboveLow) != 0)
    return concat("above ", low, std::isinf(high) ? "" : concat(", up to ", high));
  if (std::isinf(high)) return concat(low, " or more");
  return concat(low, " to ", high);
}

std::string OptionSpec::default_text() const {
  std::string others;
  for (const auto &[value, condition] : other_initials) {
    others += concat(others.empty() ? "" : "; else ", value, " with ", describe(condition));
  }
  return others.empty() ? std::string(initial) : concat(initial, " (", others, ")");
}

std::string OptionSpec::meaning_text() const {
  std::string needs;
  for (const Condition &condition : acts_if)
    needs += concat(needs.empty() ? " Needs " : ", and ", describe(condition));
  return concat(meaning, needs, needs.empty() ? "" : ".");
}

const std::vector<OptionSpec> &option_table() {
  // Never destroyed: a host may call from its own static destructors.
  static const auto *const table = new std::vector<OptionSpec>(make_table());
  return *table;
}

const OptionSpec *find_option(std::string_view name) {
  const std::string key = lowercase(trim(name));
  for (const OptionSpec &spec : option_table()) {
    if (spec.name == key) return &spec;
  }
  return nullptr;
}

const OptionSpec &require_option(std::string_view name) {
  if (const OptionSpec *spec = find_option(name)) return *spec;
  std::vector<std::string_view> names;
  for (const OptionSpec &spec : option_table()) names.push_back(spec.name);
  fail(WK_ERR_NAME, "unknown option ", quote(name), "; did you mean '", nearest(name, names), "'?");
}

}  // namespace wk
