// The options table and its parser.
#include <cstdio>

#include "common/suite.hpp"

namespace {

wk_status parse(const std::string &text) {
  return wk_options_parse(Options("").get(), text.c_str());
}

// The full options of a solver made from this text, which is passed as it is.
std::string resolved(const std::string &text) {
  const Options options("");
  ok(wk_options_parse(options.get(), text.c_str()));
  return Solver(options).text("options");
}

}  // namespace

TEST(defaults) {
  wk_solver *made = nullptr;
  ok(wk_create(nullptr, &made));
  const Solver solver(made);
  CHECK(solver.text("options") ==
        "dim = 2\npoints = 64\nradius = 10\nequation = quantum_boltzmann\ndispersion = power\nc1 = "
        "1\n"
        "alpha = 1\nc2 = 0\nbeta = 1\nkernel = power\nrho = 1\nstrength = 1\nscheme = spectral\n"
        "s_max = 4\nmethod = auto\ndealias = pre_ball\ndealias_fraction = 0.6666666666666666\n"
        "filter = exponential\nfilter_strength = 7.5\nfilter_order = 8\n"
        "filter_cutoff = 1.4142135623730951\nintegrator = euler\ndt = 0.0005\nthreads = 0\n"
        "memory_limit = 0\nsimd = auto\n");
  CHECK(max_abs(solver.values()) == 0 && solver.real("time") == 0);
  CHECK(solver.real("dealias_fraction") == 2.0 / 3 &&
        solver.real("filter_cutoff") == std::sqrt(2.0));
  CHECK(Solver("dim=3").integer("points") == 32);
  const Solver conservative("scheme=conservative alpha=1.5 points=16");
  CHECK(conservative.text("integrator") == "rkc" && conservative.text("filter") == "none");
  CHECK(conservative.real("rtol") == 1e-4 && conservative.real("atol") == 1e-10);
}

TEST(the_options_text_recreates_the_solver) {
  for (const char *options :
       {"points=8 dealias=none filter=none dt=0.1", "points=12 scheme=conservative alpha=1.7",
        "dim=3 points=6 dispersion=bogoliubov kernel=bogoliubov"}) {
    const std::string text = Solver(options).text("options");
    CHECK(resolved(text) == text);
  }
}

TEST(setters_ignore_case_and_take_integers_for_reals) {
  const Options options("");
  ok(wk_options_set_int(options.get(), "POINTS", 8));
  ok(wk_options_set_int(options.get(), "Radius", 3));
  ok(wk_options_set_string(options.get(), "Equation", "THREE_wave"));
  const Solver solver(options);
  CHECK(solver.integer("Points") == 8 && solver.real("RADIUS") == 3 &&
        solver.text("equation") == "three_wave");
  CHECK_FAILS(wk_options_set_real(options.get(), "points", 8.5), WK_ERR_VALUE, "integer");
  CHECK_FAILS(wk_options_set_int(options.get(), "method", 1), WK_ERR_VALUE,
              "wk_options_set_string");
  CHECK_FAILS(wk_options_set_string(options.get(), "dt", "1"), WK_ERR_VALUE, "wk_options_parse");
}

TEST(ranges) {
  for (const std::string line :
       {"dim=1", "dim=4", "points=2", "points=9", "points=8.5", "points=1e30", "radius=0", "dt=0",
        "dt=-1", "dt=1e999", "dealias_fraction=1.1", "dealias_fraction=0", "threads=-1",
        "memory_limit=-1", "rtol=0", "strength=-1", "s_max=0"}) {
    set_case(line);
    CHECK_FAILS(parse(line), WK_ERR_VALUE, line.substr(0, line.find('=')).c_str(), "must be");
  }
  int reals = 0;
  for (int i = 0; wk_option_info(i, "name") != nullptr; ++i) {
    if (std::string(wk_option_info(i, "type")) != "real") continue;
    ++reals;
    for (const double bad : {NAN, INFINITY, -INFINITY}) {
      CHECK_FAILS(wk_options_set_real(Options("").get(), wk_option_info(i, "name"), bad),
                  WK_ERR_VALUE, "not finite");
    }
  }
  CHECK(reals > 10 && wk_option_info(-1, "name") == nullptr &&
        wk_option_info(0, "colour") == nullptr);
}

TEST(an_option_that_cannot_act_is_named_with_its_cause) {
  const std::array<const char *, 3> cases[] = {
      {"scheme=conservative s_max=2", "s_max", "scheme = conservative"},
      {"scheme=conservative filter_order=2", "filter_order", "scheme = conservative"},
      {"scheme=conservative filter=exponential", "filter", "scheme = conservative"},
      {"scheme=conservative method=pair_sum", "method", "scheme = conservative"},
      {"filter=none filter_strength=1", "filter_strength", "filter = none"},
      {"dealias=none dealias_fraction=0.5", "dealias_fraction", "dealias = none"},
      {"rtol=1e-6", "rtol", "integrator = euler"},
      {"dispersion=bogoliubov alpha=2", "alpha", "dispersion = bogoliubov"},
      {"kernel=capillary alpha=1.5 rho=2", "rho", "kernel = capillary"},
      {"beta=2", "beta", "c2"},
      {"kernel=capillary", "capillary", "alpha = 1.5"},
      {"kernel=bogoliubov dispersion=bogoliubov", "kernel = bogoliubov", "dim = 3"},
      {"kernel=custom", "custom", "wk_options_set_kernel"}};
  for (const auto &[options, name, cause] : cases) {
    set_case(options);
    CHECK_FAILS(try_create(options), WK_ERR_CONFLICT, name, cause);
  }
  ok(try_create("scheme=conservative alpha=1.5 points=12 filter=none"));
}

TEST(ambiguous_text_is_refused_and_changes_nothing) {
  const std::pair<const char *, const char *> cases[] = {{"dt = 0,5", "comma"},
                                                         {"DIM = 3", "line 1"},
                                                         {"dt = 1 2", "after the number"},
                                                         {"dt = 1e", "after the number"},
                                                         {"dt = 0x10", "after"},
                                                         {"dt 0.5", "name = value"},
                                                         {"dt =", "no value"},
                                                         {"dt = fast", "not a number"},
                                                         {"dt = '1", "quote"},
                                                         {"dt = '1' x", "quote"},
                                                         {"= 1", "name = value"},
                                                         {"dt = +-1", "not a number"}};
  for (const auto &[line, cause] : cases) {
    set_case(line);
    const Options options("points=4");
    CHECK_FAILS(wk_options_parse(options.get(), (std::string("dim = 3\r\n\r\n") + line).c_str()),
                WK_ERR_SYNTAX, "line 3", cause);
    CHECK(Solver(options).integer("dim") == 2);
  }
  CHECK_FAILS(parse(std::string(1000001, ' ')), WK_ERR_SYNTAX, "1 MB");
  CHECK_FAILS(parse("\xff\xfe"
                    "d"),
              WK_ERR_SYNTAX, "UTF-16");
}

TEST(spelling_does_not_change_the_meaning) {
  std::mt19937 random(11);
  const auto pick = [&](std::initializer_list<const char *> list) {
    return std::string(list.begin()[random() % list.size()]);
  };
  for (int trial = 0; trial < 300; ++trial) {
    std::array<char, 32> digits{};
    CHECK(std::snprintf(digits.data(), digits.size(), "%.16e",
                        std::pow(10, random_values(1, trial, -9, 9)[0])) > 0);
    const std::string dt = digits.data();
    const std::string end = pick({"\n", "\r\n", "\r"});
    std::string text = pick({"", "\xef\xbb\xbf"});
    const auto add = [&](const std::string &name, const std::string &value) {
      const std::string quote = pick({"", "'", "\""});
      std::string line =
          pick({"", " ", "\t"}) + name + pick({"=", " = ", "\t=\t"}) + quote + value + quote;
      for (char &c : line) c = random() % 2 == 0 ? c : static_cast<char>(std::toupper(c));
      text += line + pick({"", " ", " # dim = 3", "! \xe9t\xe9 'x", "\t#\xc3\xa9"}) + end +
              pick({"", "\n"});
    };
    add("points", pick({"4", "+4", "04", "4.0"}));
    add("dt", pick({"", "+"}) + std::string(dt).replace(dt.find('e'), 1, pick({"e", "d"})));
    add("equation", "three_wave");
    set_case(text);
    CHECK(resolved(text) == resolved("points=4\nequation=three_wave\ndt=" + dt));
  }
}

TEST(damaged_text_is_read_or_refused) {
  std::mt19937 random(12);
  for (int trial = 0; trial < 5000; ++trial) {
    std::string text = "points = 16 # c\ndt = '5.0d-4'\nmethod = auto\n";
    for (int edit = 0; edit < 3; ++edit)
      text[random() % text.size()] = static_cast<char>(1 + random() % 255);
    const wk_status status = parse(text);
    CHECK(status == WK_OK || status == WK_ERR_NAME || status == WK_ERR_VALUE ||
          status == WK_ERR_SYNTAX);
    CHECK(status == WK_OK || std::string(wk_last_error()).rfind("line ", 0) == 0);
  }
}
