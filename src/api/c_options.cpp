// The C entry points for options.
#include <array>

#include "api/boundary.hpp"

using namespace wk;

namespace {

wk_status set_option(wk_options *options, const char *name, Options::Value value) {
  return guarded([&] {
    required(options, "options").options.set(require_option(&required(name, "name")), value);
  });
}

constexpr std::array<std::string_view, 5> kFields{"name", "type", "default", "range", "meaning"};
using Description = std::array<std::string, kFields.size()>;

std::vector<Description> describe_options() {
  std::vector<Description> rows;
  for (const OptionSpec &spec : option_table()) {
    rows.push_back({std::string(spec.name), spec.type_name(), spec.default_text(),
                    spec.range_text(), spec.meaning_text()});
  }
  return rows;
}

}  // namespace

wk_status wk_options_create(wk_options **options) {
  return guarded([&] {
    required(options, "options") = nullptr;
    *options = std::make_unique<wk_options>().release();
  });
}

wk_status wk_options_set_int(wk_options *options, const char *name, int64_t value) {
  return set_option(options, name, value);
}

wk_status wk_options_set_real(wk_options *options, const char *name, double value) {
  return set_option(options, name, value);
}

wk_status wk_options_set_string(wk_options *options, const char *name, const char *value) {
  if (value == nullptr) return guarded([&] { required(value, "value"); });
  return set_option(options, name, std::string_view(value));
}

wk_status wk_options_parse(wk_options *options, const char *text) {
  return guarded([&] { required(options, "options").options.parse(&required(text, "text")); });
}

wk_status wk_options_get_int(const wk_options *options, const char *name, int64_t *value) {
  return guarded([&] {
    const OptionSpec &spec = require_option(&required(name, "name"));
    if (spec.type != OptionSpec::kInteger) {
      fail(WK_ERR_NAME, spec.name, " is not an integer; read it from a solver");
    }
    required(value, "value") = required(options, "options").options.integer(spec.name);
  });
}

wk_status wk_options_set_dispersion(wk_options *options, wk_dispersion_fn dispersion,
                                    void *context) {
  return guarded([&] {
    required(dispersion, "dispersion");
    required(options, "options").options.set_dispersion([=](double k) {
      return dispersion(k, context);
    });
  });
}

wk_status wk_options_set_kernel(wk_options *options, wk_kernel_fn kernel, void *context) {
  return guarded([&] {
    required(kernel, "kernel");
    required(options, "options").options.set_kernel([=](double k1, double k2, double k3) {
      return kernel(k1, k2, k3, context);
    });
  });
}

wk_status wk_options_set_vector_dispersion(wk_options *options, wk_vector_dispersion_fn dispersion,
                                           void *context) {
  return guarded([&] {
    required(dispersion, "dispersion");
    required(options, "options").options.set_vector_dispersion([=](const double *k) {
      return dispersion(k, context);
    });
  });
}

wk_status wk_options_set_vector_kernel(wk_options *options, wk_vector_kernel_fn kernel,
                                       void *context) {
  return guarded([&] {
    required(kernel, "kernel");
    required(options, "options")
        .options.set_vector_kernel([=](const double *k1, const double *k2, const double *k3) {
          return kernel(k1, k2, k3, context);
        });
  });
}

wk_status wk_options_set_quartet_kernel(wk_options *options, wk_quartet_kernel_fn kernel,
                                        void *context) {
  return guarded([&] {
    required(kernel, "kernel");
    required(options, "options").options.set_quartet_kernel([=](const std::array<double, 4> &k) {
      return kernel(k[0], k[1], k[2], k[3], context);
    });
  });
}

void wk_options_destroy(wk_options *options) { delete options; }

const char *wk_option_info(int64_t index, const char *field) {
  const char *text = nullptr;
  guarded([&] {
    static const auto *const rows =
        std::make_unique<std::vector<Description>>(describe_options()).release();
    if (field == nullptr || index < 0 || index >= static_cast<Index>(rows->size())) return;
    for (size_t i = 0; i < kFields.size(); ++i) {
      if (kFields[i] == key_of(field)) text = (*rows)[index][i].c_str();
    }
  });
  return text;
}
