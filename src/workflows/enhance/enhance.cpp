#include "workflows/enhance/enhance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/plate/plate_verdict.hpp"
#include "case/build.hpp"
#include "case/plate_rules.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "core/parallel.hpp"
#include "core/stopwatch.hpp"
#include "io/csv_writer.hpp"
#include "stillfilm/case_file.hpp"
#include "workflows/enhance/forcing.hpp"
#include "workflows/results.hpp"
#include "workflows/run/run.hpp"

namespace stillfilm {
namespace {

constexpr double search_accuracy = 0.02;
// The first frequencies fall by this factor, from just below the highest that grows.
constexpr double frequency_ratio = 1.5;
constexpr int first_frequencies = 6, most_widenings = 2;
// In the time over which the transfer is averaged.
constexpr double least_periods = 4;
// The cells and the steps leave a gain about this uncertain.
constexpr double least_gain_error = 2e-3;

std::string section_to_enhance(const Case& c, const std::string& asked) {
  if (!c.film.heat && !c.film.solute)
    throw InputError("enhance needs a section [heat] or [solute], whose transfer it raises");
  if (asked.empty() && c.film.heat && c.film.solute)
    throw InputError(
        "the case has both [heat] and [solute], whose best forcings differ; give --of heat or --of solute");
  if (asked.empty()) return c.film.heat ? "heat" : "solute";
  if (!(asked == "heat" && c.film.heat) && !(asked == "solute" && c.film.solute))
    throw InputError(
        fmt::format("--of {}: must be \"heat\" or \"solute\", and the case must have that section", asked));
  return asked;
}

double enhancement_in(const Json& run, const std::string& section) {
  const Json value = run.value(Json::json_pointer("/transfer/" + section + "/enhancement"), Json());
  return value.is_number() ? value.get<double>() : NAN;
}

class BeatSearch {
 public:
  struct Trial {
    Beat beat;
    double enhancement = NAN;  ///< It stays so if the film breaks down, or the inlet cannot launch the wave.
  };

  BeatSearch(const PeriodicForcing& forcing, std::string section, const Monitor& monitor)
      : forcing_(forcing), section_(std::move(section)), monitor_(monitor) {}

  /// The transfer need not have one peak, so the whole band is tried before the best of it is refined.
  Beat run() {
    const Case c = forcing_.natural();
    const double grows = prepared(plant_of(c)).plate.highest_frequency;
    const FilmConstants film(c.film);
    const double lowest =
        2 * pi * least_periods / (c.simulation.end - settled_from(c.simulation.start, c.simulation.end));
    const double top =
        std::max(lowest, 0.9 * (grows > 0 ? grows : film.wave_speed() * film.typical_wavenumber()));
    std::vector<Beat> beats;
    for (int i = 0; i < first_frequencies && top / std::pow(frequency_ratio, i) >= lowest; ++i)
      beats.push_back({top / std::pow(frequency_ratio, i), 1});
    attempt(beats);
    for (int round = 0; round < most_widenings; ++round) {
      const double frequency = best().frequency, next = frequency / frequency_ratio;
      if (frequency == trials_.back().beat.frequency) attempt({{frequency * frequency_ratio, 1}});
      if (frequency == trials_.front().beat.frequency && next >= lowest) attempt({{next, 1}});
    }
    const double middle = best().frequency;
    if (middle == trials_.front().beat.frequency && middle / frequency_ratio < lowest)
      monitor_.warn(
          "a lower frequency may do better still, but the run is too short to average over its periods; "
          "raise simulation.end");
    for (const double factor : {std::sqrt(frequency_ratio), std::pow(frequency_ratio, 0.25)})
      attempt({{best().frequency / factor, 1}, {best().frequency * factor, 1}});
    attempt({{best().frequency, 0.5}, {best().frequency, 0.2}});
    return best();
  }

  /// By rising frequency.
  const std::vector<Trial>& trials() const { return trials_; }

 private:
  Beat best() const {
    const Trial best =
        std::ranges::max(trials_, {}, [](const Trial& trial) { return std::fmax(trial.enhancement, -1); });
    if (std::isnan(best.enhancement))
      throw InputError(
          fmt::format("every forcing that was tried failed; weaken it. One ended so: {}", failure_));
    return best.beat;
  }

  Case rough(Beat beat) const {
    Case c = forcing_.forced(beat);
    c.simulation.accuracy = std::max(accuracy_of(c), search_accuracy);
    c.output = {.interval = (c.simulation.end - c.simulation.start) / 20};
    if (section_ == "heat") c.film.solute.reset();
    if (section_ == "solute" && marangoni_of(c.film) == 0) c.film.heat.reset();
    return c;
  }

  void attempt(const std::vector<Beat>& beats) {
    std::vector<Trial> tried(beats.size());
    std::vector<std::string> failures(beats.size());
    parallel_for(static_cast<int>(beats.size()), monitor_, [&](int i, const Monitor& relay) {
      const Monitor quiet{.stop_requested = relay.stop_requested};
      relay.progress("trying forcings",
                     std::min(0.99, static_cast<double>(trials_.size() + i) / (first_frequencies + 6)));
      tried[i].beat = beats[i];
      try {
        const RunResult result = run_workflow(rough(beats[i]), {}, quiet, {});
        tried[i].enhancement = enhancement_in(result.summary, section_);
        failures[i] = result.verdict.message;
      } catch (const InputError& error) {
        failures[i] = error.what();
      }
    });
    failure_ = failures.back();
    trials_.insert(trials_.end(), tried.begin(), tried.end());
    std::ranges::stable_sort(trials_, {}, [](const Trial& trial) { return trial.beat.frequency; });
  }

  const PeriodicForcing& forcing_;
  std::string section_;
  const Monitor& monitor_;
  std::vector<Trial> trials_;
  std::string failure_;
};

Dataset search_dataset(const std::vector<BeatSearch::Trial>& trials, const PeriodicForcing& forcing) {
  Dataset data{.dimensions = {{"trial", trials.size()}}};
  data.add("frequency", {"trial"}, "angular frequency");
  data.add("amplitude", {"trial"}, "height of the inlet's wave, or the actuators' share of their range");
  data.add("enhancement", {"trial"}, "transfer over the flat film's, in a rough run");
  for (const auto& [beat, enhancement] : trials) {
    for (int i = 0; const double value : {beat.frequency, forcing.amplitude(beat), enhancement})
      data.variables[i++].values.push_back(value);
  }
  return data;
}

Dataset along_dataset(RunResult& forced, RunResult& natural, const std::string& section) {
  Dataset data{.dimensions = {{"x", forced.series["station"].values.size()}}};
  data.add("x", {"x"}, "streamwise position") = forced.series["station"].values;
  data.add("forced", {"x"}, "local transfer over the flat film's") =
      forced.series[section + "_enhancement"].values;
  data.add("natural", {"x"}, "the same without the forcing") =
      natural.series[section + "_enhancement"].values;
  return data;
}

Json enhance_summary(const PeriodicForcing& forcing, Beat beat, RunResult& forced, const RunResult& natural,
                     const std::string& section) {
  const Case c = forcing.natural();
  const Scales si(c.film);
  const double with = enhancement_in(forced.summary, section),
               without = enhancement_in(natural.summary, section), gain = with / without;
  const auto scatter = [&](const Json& run) {
    const Json& error = run["transfer"][section]["sampling_error"];
    return error.is_number() ? error.get<double>() : 0;
  };
  const double error = gain * std::hypot(scatter(forced.summary), scatter(natural.summary), least_gain_error);
  const bool gains = gain > 1 + 2 * error;
  const double thinnest = std::ranges::min(forced.series["min_h"].values);
  const std::string explanation = fmt::format(
      "At a frequency of {}, the transfer of [{}] is {:.3f} ± {:.3f} times that of natural waves, and {:.3f} "
      "times the flat film's.{} {} "
      "The film thins to {}.",
      si.frequency_text(beat.frequency), section, gain, error, with,
      gains ? "" : " So the forcing gains nothing.", forcing.describe(beat, forced.summary),
      si.length_text(thinnest));
  Json summary = {{"enhance",
                   {{"verdict", gains ? "gain" : "no gain"},
                    {"explanation", explanation},
                    {"by", forcing.name()},
                    {"of", section},
                    {"gain", gain},
                    {"gain_error", error},
                    {"enhancement", with},
                    {"natural_enhancement", without},
                    {"frequency", beat.frequency},
                    {"amplitude", forcing.amplitude(beat)},
                    {"cost", forcing.cost(beat)},
                    {"min_h", thinnest}}},
                  {"transfer", forced.summary["transfer"]},
                  {"si", {{"frequency_hz", si.hertz(beat.frequency)}}}};
  for (const char* key : {"peak_flow", "rms_flow"}) {
    if (forced.summary["run"].contains(key)) summary["enhance"][key] = forced.summary["run"][key];
  }
  const Json in_si = forced.summary.value("si", Json::object());
  for (const auto& entry : in_si.items()) {
    const auto mentions = [&](const char* word) { return entry.key().find(word) != std::string::npos; };
    if (std::ranges::any_of(std::array{"transfer", "temperature", "saturation", "largest_"}, mentions))
      summary["si"][entry.key()] = entry.value();
  }
  return summary;
}

}  // namespace

EnhanceResult enhance_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                               const EnhanceSettings& settings) {
  validate(c);
  require_plate(c,
                "enhance needs domain.ends = \"open\", for it forces the waves of a plate. `wave --frequency "
                "F --to-frequency G` gives "
                "the transfer of developed waves");
  const std::string section = section_to_enhance(c, settings.of);
  const std::unique_ptr<PeriodicForcing> forcing = forcing_for(c, settings);
  const Case unforced = forcing->natural();
  Results results("enhance", c, to, monitor,
                  {.needs = {thread_count() * run_needs(unforced).memory}, .own_law = true});
  const Stopwatch watch;
  if (c.inlet.noise == 0)
    results.monitor().warn(
        "inlet.noise = 0: without noise there are no natural waves, so the gain is over a flat film");

  BeatSearch search(*forcing, section, results.monitor());
  const Beat beat = search.run();
  const std::array cases = {forcing->forced(beat), unforced};
  std::array<RunResult, 2> runs;
  parallel_for(2, results.monitor(),
               [&](int i, const Monitor& relay) { runs.at(i) = run_workflow(cases.at(i), {}, relay, {}); });
  auto& [forced, natural] = runs;
  for (const RunResult& run : runs) {
    if (run.verdict.verdict == Verdict::broke_down)
      throw Breakdown(
          fmt::format("{} the forcing: {}", &run == runs.data() ? "under" : "without", run.verdict.message));
  }
  for (const Json& warning : forced.summary.value("warnings", Json::array())) results.monitor().warn(warning);
  const std::vector<std::string> told = results.warnings();
  for (const Json& warning : natural.summary.value("warnings", Json::array())) {
    const std::string text = warning;
    if (std::ranges::count(told, text) == 0 && !text.starts_with("inlet.noise"))
      results.monitor().warn("without the forcing: " + text);
  }

  Json summary = enhance_summary(*forcing, beat, forced, natural, section);
  summary["enhance"].update({{"trials", search.trials().size()}, {"seconds", watch.seconds()}});
  EnhanceResult result{.data = search_dataset(search.trials(), *forcing), .case_text = to_toml(cases[0])};
  const Dataset along = along_dataset(forced, natural, section);
  results.replace_case(cases[0]);
  results.write("search.csv", csv_table(result.data));
  results.write("along_plate.csv", csv_table(along));
  result.data.merge(along);
  result.summary = results.finish(summary);
  return result;
}

}  // namespace stillfilm
