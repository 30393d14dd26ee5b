#include "report/transfer_section.hpp"

#include <algorithm>
#include <cmath>

#include "physics/model.hpp"
#include "physics/scales.hpp"
#include "physics/transfer/scalar.hpp"
#include "report/measures.hpp"
#include "report/page_parts.hpp"
#include "report/si_axes.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

constexpr int image_columns = 600, image_rows = 160;

struct TransferWords {
  const ScalarKind* kind;
  const char *title, *number, *si_key, *si_unit;
  const char* palette;
};

// From Brewer's sequences.
constexpr std::array<TransferWords, 2> transfer_words = {
    {{&heat_kind, "Heat", "Nusselt number", "heat_transfer_w_per_m2_k", "W/(m² K)",
      "0 '#ffffcc', 1 '#fed976', 2 '#fd8d3c', 3 '#e31a1c', 4 '#800026'"},
     {&solute_kind, "Solute", "Sherwood number", "mass_transfer_m_per_s", "m/s",
      "0 '#ffffd9', 1 '#c7e9b4', 2 '#41b6c4', 3 '#225ea8', 4 '#081d58'"}}};

/// The columns of inside.csv for one field, as a function of x and y.
class Slice {
 public:
  explicit Slice(const StoredTable& table) : s_(table.numbers("s")), values_(table.numbers("value")) {
    const Numbers all_x = table.numbers("x"), all_h = table.numbers("h");
    s_.resize(std::ranges::count(all_x, all_x[0]));
    for (size_t i = 0; i < all_x.size(); i += s_.size()) {
      x.push_back(all_x[i]);
      h.push_back(all_h[i]);
    }
  }

  /// `place` counts the points along x. Above the surface it has the surface's value.
  double at(double place, double y) const {
    const size_t i = std::min(static_cast<size_t>(place), x.size() - 2);
    const double along = place - static_cast<double>(i),
                 s = std::min(1.0, y / std::lerp(h[i], h[i + 1], along));
    const size_t k = std::lower_bound(s_.begin() + 1, s_.end() - 1, s) - s_.begin();
    const auto in_column = [&](size_t column) {
      return std::lerp(values_[column * s_.size() + k - 1], values_[column * s_.size() + k],
                       (s - s_[k - 1]) / (s_[k] - s_[k - 1]));
    };
    return std::lerp(in_column(i), in_column(i + 1), along);
  }

  std::pair<double, double> range() const { return padded_range(values_); }

  Numbers x, h;

 private:
  Numbers s_, values_;
};

Figure field_figure(const StoredResult& result, const TransferWords& words, const StoredTable& table) {
  const Slice slice(table);
  const std::string field(words.kind->field);
  const bool si = result.metres() > 0, wave = bool(result.summary["wave"]);
  const double length = si ? 1e3 * result.metres() : 1, top = 1.06 * std::ranges::max(slice.h);
  const auto [low, high] = slice.range();
  Figure figure(field, fmt::format("The {} under the {}.", field,
                                   wave ? "wave, far from the inlet" : "surface, at the end of the run"));
  if (result.settings.grid.nz > 1 && !wave)
    figure.caption += fmt::format(" The slice is through the highest crest, at z = {}.",
                                  measured(table.numbers("z")[0], PageUnit::length, result.settings));
  if (words.kind == &heat_kind) figure.caption += " The wall is at 1, and the gas at 0.";
  if (high - low < 1e-4) figure.caption += " The film there is all but saturated.";

  const auto place = [&](int i) {
    return (static_cast<double>(slice.x.size()) - 1) * i / (image_columns - 1);
  };
  std::string rows = std::to_string(image_columns);
  for (int i = 0; i < image_columns; ++i)
    rows += fmt::format(" {:.8g}", length * (slice.x[0] + place(i) * (slice.x[1] - slice.x[0])));
  for (int j = 0; j < image_rows; ++j) {
    const double y = top * (j + 0.5) / image_rows;
    rows += fmt::format("\n{:.8g}", length * y);
    for (int i = 0; i < image_columns; ++i) rows += fmt::format(" {:.5g}", slice.at(place(i), y));
  }
  figure.width = 1092;
  figure.height = 320;
  figure.add("set xlabel 'x{0}'; set ylabel 'y{0}'", si ? " (mm)" : "");
  figure.add("set xrange [{}:{}]; set yrange [0:{}]", length * slice.x.front(), length * slice.x.back(),
             length * top);
  figure.add("set lmargin at screen 0.077; set rmargin at screen 0.85");
  figure.add("set palette defined ({}); set cbrange [{}:{}]; set cblabel '{}'", words.palette,
             std::min(low, high - 1e-3), high, field);
  const std::string surface =
      figure.store("x h", {slice.x, slice.h}) + fmt::format(" using ($1*{0:e}):($2*{0:e})", length);
  figure.plot({figure.store_text("x in the first row, y in the first column", rows + '\n') +
                   " nonuniform matrix with image",
               surface + " with filledcurves x2 linecolor rgb 'white'",
               surface + " with lines linetype 4 linewidth 1"});
  return figure;
}

Figure along_plate(Figure figure, const Case& c, const std::string& label, const std::vector<Curve>& curves) {
  label_axes(figure, "x", label);
  figure.add("set xrange [0:{}]", c.domain.length);
  add_si_axis(figure, 'x', length_axis(c, "x"));
  plot_curves(figure, curves);
  return figure;
}

Figure number_figure(const StoredResult& result, const TransferWords& words, const StoredTable& table) {
  const std::string number(words.kind->number);
  const std::vector<Curve> curves = {
      {"this film", table.numbers("x"), table.numbers(number), line_style(0)},
      {"flat film", table.numbers("x"), table.numbers("flat_" + number), line_style(3, 1)}};
  Figure figure(
      number,
      "The local transfer, beside that of a flat film of the same flow. Both are infinite at a fresh inlet.");
  // The inlet's peak would flatten all the rest.
  const long skipped = std::ssize(curves[0].y) / 20;
  const double top =
      1.15 * std::max(padded_range({curves[0].y.begin() + skipped, curves[0].y.end() - skipped}).second,
                      padded_range({curves[1].y.begin() + skipped, curves[1].y.end() - skipped}).second);
  figure.add("set yrange [0:{}]", top);
  const double in_si = result.summary["si"][words.si_key].number().value_or(0);
  const double unit =
      in_si /
      result.summary["transfer"][std::string(words.kind->section)][number].number().value_or(HUGE_VAL);
  add_si_axis(figure, 'y', words.kind == &heat_kind ? SiAxis{"W/(m² K)", unit} : SiAxis{"µm/s", 1e6 * unit});
  return along_plate(std::move(figure), result.settings, words.number, curves);
}

Figure search_figure(const StoredResult& result) {
  const StoredTable table(result.directory / "search.csv");
  const Numbers frequency = table.numbers("frequency"), amplitude = table.numbers("amplitude"),
                enhancement = table.numbers("enhancement");
  const double full = std::ranges::max(amplitude);
  std::vector<Curve> curves = {
      {"full amplitude", {}, {}, "linespoints linetype 1 pointtype 7 pointsize 0.6*marker"},
      {"weaker", {}, {}, point_style(6, 0.8, 1)}};
  for (size_t i = 0; i < frequency.size(); ++i) {
    curves[amplitude[i] == full ? 0 : 1].x.push_back(frequency[i]);
    curves[amplitude[i] == full ? 0 : 1].y.push_back(enhancement[i]);
  }
  const double natural = result.summary["enhance"]["natural_enhancement"].number().value_or(NAN),
               top = 1.05 * std::ranges::max(frequency);
  curves.push_back({"natural waves", {0, top}, {natural, natural}, line_style(3, 1)});
  Figure figure("search", "The transfer over the flat film's, in the rough runs of the search.");
  label_axes(figure, "angular frequency", "enhancement");
  figure.add("set xrange [0:{}]", top);
  fit_curves(figure, curves);
  add_si_axis(figure, 'x', hertz_axis(result.settings));
  plot_curves(figure, curves);
  return figure;
}

void add_transfer_facts(Page& page, const StoredResult& result, const TransferWords& words) {
  const Summary own = result.summary["transfer"][std::string(words.kind->section)];
  if (!own) return;
  add_fact(page, fmt::format("{}: enhancement", words.title), own["enhancement"]);
  add_fact(page, words.number, own[std::string(words.kind->number)]);
  if (const std::optional<double> real = result.summary["si"][words.si_key].number())
    page.facts.emplace_back(fmt::format("{} transfer", words.title),
                            fmt::format("{} {}", readable(*real, 4), words.si_unit));
  const std::optional<double> kelvins = result.summary["si"]["outlet_temperature_k"].number();
  if (words.kind == &heat_kind && kelvins) {
    page.facts.emplace_back("Temperature at the outlet", fmt::format("{:.2f} °C", *kelvins - 273.15));
  } else {
    add_fact(page, words.kind == &heat_kind ? "Temperature at the outlet" : "Saturation at the outlet",
             own["outlet"]);
  }
}

}  // namespace

void add_transfer_section(Page& page, const StoredResult& result) {
  if (!result.summary["transfer"]) return;
  const StoredTable inside(result.directory / "inside.csv"), along(result.directory / "along_plate.csv");
  std::vector<Figure> fields, numbers;
  for (const TransferWords& words : transfer_words) {
    add_transfer_facts(page, result, words);
    if (const StoredTable own = inside.where("field", std::string(words.kind->field)); !own.empty())
      fields.push_back(field_figure(result, words, own));
    if (std::ranges::any_of(along.numbers(std::string(words.kind->number)),
                            [](double number) { return number > 0; }))
      numbers.push_back(number_figure(result, words, along));
  }
  page.sections.push_back({"Transfer", joined(fields, numbers)});
}

Page enhance_page(const StoredResult& result) {
  const Summary found = result.summary["enhance"];
  const Case& c = result.settings;
  Page page = opened_page(result, "model " + name(c.simulation.model));
  const bool gains = found["verdict"].text() == "gain";
  page.verdict = gains ? fmt::format("Forcing raises the transfer by {}%",
                                     readable(100 * (found["gain"].number().value_or(1) - 1)))
                       : "Forcing does no better than natural waves";
  page.tone = gains ? Tone::good : Tone::partial;
  add_explanation(page, found);
  add_fact(page, "Frequency", found["frequency"], PageUnit::frequency, c);
  for (const TransferWords& words : transfer_words) add_transfer_facts(page, result, words);

  const StoredTable along(result.directory / "along_plate.csv");
  const std::vector<Curve> curves = {
      {"forced", along.numbers("x"), along.numbers("forced"), line_style(0)},
      {"natural waves", along.numbers("x"), along.numbers("natural"), line_style(3, 1)}};
  Figure local("along-plate",
               "The local transfer over the flat film's, with the best forcing and without it.");
  fit_curves(local, curves);
  page.sections.push_back(
      {"The forcing", {search_figure(result), along_plate(std::move(local), c, "enhancement", curves)}});
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
