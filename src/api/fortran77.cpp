// The C interface of options and solvers, as Fortran 77 subroutines.
#include "api/fortran77.hpp"

using namespace wk;
using namespace wk::fortran;

namespace {

using Dispersion77 = double (*)(const double *k, void *context);
using Kernel77 = double (*)(const double *k1, const double *k2, const double *k3, void *context);
using QuartetKernel77 = double (*)(const double *k1, const double *k2, const double *k3,
                                   const double *k4, void *context);
using Forcing77 = Int (*)(const double *time, double *source, double *damping, const Int *count,
                          void *context);

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

void wk_last_error_(char *text, Length length) { to_fortran(wk_last_error(), text, length); }

void wk_version_(char *text, Length length) { to_fortran(wk_version(), text, length); }

void wk_options_create_(Handle *options, Int *ierr) {
  wk_options *made = nullptr;
  *ierr = wk_options_create(&made);
  *options = reinterpret_cast<Handle>(made);
}

void wk_options_set_int_(const Handle *options, const char *name, const Int *value, Int *ierr,
                         Length length) {
  *ierr = with_name(name, length,
                    [&](auto key) { return wk_options_set_int(options_of(options), key, *value); });
}

void wk_options_set_real_(const Handle *options, const char *name, const double *value, Int *ierr,
                          Length length) {
  *ierr = with_name(name, length, [&](auto key) {
    return wk_options_set_real(options_of(options), key, *value);
  });
}

void wk_options_set_string_(const Handle *options, const char *name, const char *value, Int *ierr,
                            Length length, Length value_length) {
  *ierr = with_name(name, length, [&](auto key) {
    return wk_options_set_string(options_of(options), key,
                                 from_fortran(value, value_length).c_str());
  });
}

void wk_options_parse_(const Handle *options, const char *text, Int *ierr, Length length) {
  *ierr = with_name(text, length,
                    [&](auto lines) { return wk_options_parse(options_of(options), lines); });
}

void wk_options_get_int_(const Handle *options, const char *name, Int *value, Int *ierr,
                         Length length) {
  *ierr = get_narrow(wk_options_get_int, options_of(options), name, length, value);
}

void wk_options_set_dispersion_(const Handle *options, Dispersion77 dispersion, void *context,
                                Int *ierr) {
  *ierr = guarded([&] {
    required(options_of(options), "options").options.set_dispersion([=](double k) {
      return dispersion(&k, context);
    });
  });
}

void wk_options_set_kernel_(const Handle *options, Kernel77 kernel, void *context, Int *ierr) {
  *ierr = guarded([&] {
    required(options_of(options), "options")
        .options.set_kernel(
            [=](double k1, double k2, double k3) { return kernel(&k1, &k2, &k3, context); });
  });
}

void wk_options_set_quartet_kernel_(const Handle *options, QuartetKernel77 kernel, void *context,
                                    Int *ierr) {
  *ierr = guarded([&] {
    required(options_of(options), "options")
        .options.set_quartet_kernel([=](std::array<double, 4> k) {
          return kernel(k.data(), &k[1], &k[2], &k[3], context);
        });
  });
}

// Arrays and the context go by reference in both languages, so these need no adaptor.
void wk_options_set_vector_dispersion_(const Handle *options, wk_vector_dispersion_fn dispersion,
                                       void *context, Int *ierr) {
  *ierr = wk_options_set_vector_dispersion(options_of(options), dispersion, context);
}

// The same, in the 31 characters of older compilers.
void wk_options_set_vector_omega_(const Handle *options, wk_vector_dispersion_fn dispersion,
                                  void *context, Int *ierr) {
  *ierr = wk_options_set_vector_dispersion(options_of(options), dispersion, context);
}

void wk_options_set_vector_kernel_(const Handle *options, wk_vector_kernel_fn kernel, void *context,
                                   Int *ierr) {
  *ierr = wk_options_set_vector_kernel(options_of(options), kernel, context);
}

void wk_options_destroy_(Handle *options, Int *ierr) {
  wk_options_destroy(options_of(options));
  *options = 0;
  *ierr = WK_OK;
}

void wk_option_info_(const Int *index, const char *field, char *text, Int *ierr, Length length,
                     Length text_length) {
  *ierr = with_name(field, length, [&](const char *key) {
    const char *info = wk_option_info(*index, key);
    to_fortran(info != nullptr ? info : "", text, text_length);
    return WK_OK;
  });
}

void wk_create_(const Handle *options, Handle *solver, Int *ierr) {
  wk_solver *made = nullptr;
  *ierr = wk_create(options_of(options), &made);
  *solver = reinterpret_cast<Handle>(made);
}

// Fortran passes by reference, as C does a context, so only the reduction needs an adaptor.
void wk_create_distributed_(const Handle *options, const Int *rank, const Int *ranks,
                            Int (*reduce)(double *, const Int *, const Int *, void *),
                            wk_hook_fn release, void *context, Handle *solver, Int *ierr) {
  const auto reduction = [=](double *values, Index count, Int operation) {
    const auto narrow = static_cast<Int>(count);
    return narrow == count ? reduce(values, &narrow, &operation, context) : -1;
  };
  const auto make_ranks = [&] { return Ranks(*rank, *ranks, reduction); };
  wk_solver *made = nullptr;
  *ierr = create_distributed(options_of(options), std::cref(make_ranks), release, context, &made);
  *solver = reinterpret_cast<Handle>(made);
}

void wk_destroy_(Handle *solver, Int *ierr) {
  wk_destroy(solver_of(solver));
  *solver = 0;
  *ierr = WK_OK;
}

void wk_step_(const Handle *solver, const Int *steps, Int *ierr) {
  *ierr = wk_step(solver_of(solver), *steps);
}

void wk_advance_(const Handle *solver, const double *time, Int *ierr) {
  *ierr = wk_advance(solver_of(solver), *time);
}

void wk_settle_(const Handle *solver, const double *tolerance, Int *ierr) {
  *ierr = wk_settle(solver_of(solver), *tolerance);
}

void wk_jacobian_(const Handle *solver, const double *f, double *jacobian, const Int *count,
                  Int *ierr) {
  *ierr = wk_jacobian(solver_of(solver), f, jacobian, *count);
}

void wk_set_progress_(const Handle *solver, Progress77 progress, void *context, Int *ierr) {
  *ierr = guarded([&] {
    wk_solver &handle = required(solver_of(solver), "solver");
    check_idle(handle);
    handle.solver->set_progress([=](double time) { return progress(&time, context) != 0; });
  });
}

void wk_set_forcing_(const Handle *solver, Forcing77 forcing, void *context, Int *ierr) {
  Int count = 0;
  *ierr = get_narrow(wk_get_int, solver_of(solver), "size", std::strlen("size"), &count);
  if (*ierr != WK_OK) return;
  *ierr = guarded([&] {
    set_forcing(solver_of(solver), [=](double time, double *source, double *damping) {
      return forcing(&time, source, damping, &count, context) != 0;
    });
  });
}

// Fortran 77 has no NULL to pass.
void wk_remove_forcing_(const Handle *solver, Int *ierr) {
  *ierr = wk_set_forcing(solver_of(solver), nullptr, nullptr);
}

void wk_collision_(const Handle *solver, const double *f, double *q, const Int *count, Int *ierr) {
  *ierr = wk_collision(solver_of(solver), f, q, *count);
}

void wk_set_values_(const Handle *solver, const double *f, const Int *count, Int *ierr) {
  *ierr = wk_set_values(solver_of(solver), f, *count);
}

void wk_get_values_(const Handle *solver, double *f, const Int *count, Int *ierr) {
  *ierr = wk_get_values(solver_of(solver), f, *count);
}

void wk_set_coeffs_(const Handle *solver, const double *coeffs, const Int *count, Int *ierr) {
  *ierr = wk_set_coeffs(solver_of(solver), coeffs, *count);
}

void wk_get_coeffs_(const Handle *solver, double *coeffs, const Int *count, Int *ierr) {
  *ierr = wk_get_coeffs(solver_of(solver), coeffs, *count);
}

void wk_get_int_(const Handle *solver, const char *name, Int *value, Int *ierr, Length length) {
  *ierr = get_narrow(wk_get_int, solver_of(solver), name, length, value);
}

void wk_get_real_(const Handle *solver, const char *name, double *value, Int *ierr, Length length) {
  *ierr =
      with_name(name, length, [&](auto key) { return wk_get_real(solver_of(solver), key, value); });
}

void wk_get_string_(const Handle *solver, const char *name, char *text, Int *ierr, Length length,
                    Length text_length) {
  *ierr = with_name(name, length, [&](const char *key) {
    const auto read = [&](char *buffer, Index capacity) {
      return wk_get_string(solver_of(solver), key, buffer, capacity);
    };
    return get_text(read, text, text_length);
  });
}

void wk_set_real_(const Handle *solver, const char *name, const double *value, Int *ierr,
                  Length length) {
  *ierr = with_name(name, length,
                    [&](auto key) { return wk_set_real(solver_of(solver), key, *value); });
}

void wk_get_array_size_(const Handle *solver, const char *name, Int *count, Int *ierr,
                        Length length) {
  *ierr = get_narrow(wk_get_array_size, solver_of(solver), name, length, count);
}

void wk_get_array_(const Handle *solver, const char *name, double *values, const Int *count,
                   Int *ierr, Length length) {
  *ierr = with_name(name, length,
                    [&](auto key) { return wk_get_array(solver_of(solver), key, values, *count); });
}

void wk_set_array_(const Handle *solver, const char *name, const double *values, const Int *count,
                   Int *ierr, Length length) {
  *ierr = with_name(name, length,
                    [&](auto key) { return wk_set_array(solver_of(solver), key, values, *count); });
}

void wk_set_fftw_lock_(wk_hook_fn lock, wk_hook_fn unlock, void *context, Int *ierr) {
  *ierr = wk_set_fftw_lock(lock, unlock, context);
}

// For the Fortran 2008 module, which checks what C cannot see: kinds, shapes and strides.
Int wk_fortran_refuse(Int status, const char *message) {
  return guarded([&] { fail(status, &required(message, "message")); });
}

}  // extern "C"
#pragma GCC visibility pop
