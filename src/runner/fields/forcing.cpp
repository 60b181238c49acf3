#include "fields/forcing.hpp"

#include <algorithm>
#include <numeric>

#include "fields/fields.hpp"

void Term::add_timed_part(double time, double *values) const {
  if (!formula) return;
  for (const double value : formula->at(time)) *values++ += scale * value;
}

Values Term::at(double time) const {
  Values values = fixed;
  add_timed_part(time, values.data());
  return values;
}

Forcing::Forcing(const Case &setup, const Mesh &mesh) : setup_(setup), mesh_(mesh) {
  for (Term *term : terms()) {
    const Entry entry = setup.entry(term->name + "_formula");
    if (!setup.given(entry.name)) continue;
    if (!term->formula.emplace(entry, mesh).timed()) {
      term->formula.reset();
    } else if (setup.schedule().steady()) {
      entry.refuse(entry.name +
                   " changes with t, so there is no steady state; give end_time a time");
    }
  }
  if (setup.given("source_time") && !source.timed())
    setup.entry("source_time").refuse("source_time has no effect without t in source_formula");
}

void Forcing::load() {
  source.fixed = source_values(setup_, mesh_);
  damping.fixed = damping_values(setup_, mesh_);
  for (Term *term : terms()) {
    const Entry entry = setup_.entry(term->name + "_formula");
    if (!setup_.given(entry.name) || term->timed()) continue;
    const Values typed = FieldFormula(entry, mesh_).at(0);
    std::transform(typed.begin(), typed.end(), term->fixed.begin(), term->fixed.begin(),
                   std::plus<>());
  }
  if (const std::optional<Entry> rate = source_rate()) scale_source(*rate);
}

std::optional<Entry> Forcing::source_rate() const {
  for (const char *key : {"source_power", "source_action"}) {
    if (setup_.given(key)) return setup_.entry(key);
  }
  return std::nullopt;
}

double Forcing::rate_of(const Values &values) const {
  return setup_.given("source_action")
             ? std::inner_product(values.begin(), values.end(), mesh_.volume.begin(), 0.0)
             : mesh_.energy(values);
}

// One factor serves all times, so that the formula keeps its course.
void Forcing::scale_source(const Entry &rate) {
  const double time = setup_.given("source_time") ? setup_.number("source_time") : 0;
  const double unscaled = rate_of(source.at(time));
  if (!(unscaled > 0)) {
    rate.refuse(std::string("the source injects no ") +
                (rate.name == "source_power" ? "energy" : "action") + " on this grid" +
                (source.timed() ? " at t = " + to_text(time) : "") + ", so it cannot be scaled; " +
                (source.timed() ? "set source_time to when it should have this " + rate.name
                                : "move it on to the grid"));
  }
  source.scale = setup_.number(rate.name) / unscaled;
  for (double &value : source.fixed) value *= source.scale;
}
