#include "bench/measures.hpp"

#include <fftw3.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>

double fft_floor(Size size) {
  fftw_init_threads();
  fftw_plan_with_nthreads(2);
  const std::vector<int> shape(2 * static_cast<size_t>(size.dim), size.points);
  const auto count = static_cast<size_t>(std::pow(size.points, shape.size()));
  fftw_complex *tensor = fftw_alloc_complex(count);
  if (tensor == nullptr) throw std::runtime_error("no memory for the pair tensor");
  fftw_plan plan =
      fftw_plan_dft(2 * size.dim, shape.data(), tensor, tensor, FFTW_FORWARD, FFTW_MEASURE);
  std::fill_n(*tensor, 2 * count, 1e-60);
  double best = INFINITY;
  for (int i = 0; i < 4; ++i) best = std::min(best, seconds([&] { fftw_execute(plan); }));
  fftw_destroy_plan(plan);
  fftw_free(tensor);
  fftw_plan_with_nthreads(1);
  fftw_forget_wisdom();
  return 4 * best;
}

void in_child(const Job &job) {
  static_cast<void>(std::fflush(stdout));
  if (fork() != 0) {
    wait(nullptr);
    return;
  }
  try {
    job();
  } catch (const std::exception &error) {
    std::puts(error.what());
  }
  static_cast<void>(std::fflush(stdout));
  _exit(0);
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024e-6;
}
