#include "domain/plate/along_plate.hpp"

#include "io/csv_writer.hpp"

namespace stillfilm {

std::vector<double> facing_places(std::vector<double> x, const FourierGrid& grid) {
  for (double& place : x) place = grid.facing(Point{place, 0}).x;
  return x;
}

Dataset predicted_along_plate(const PlatePrediction& along, const FourierGrid& grid) {
  Dataset data{.dimensions = {{"x", along.x.size()}}};
  data.add("x", {"x"}, "streamwise position") = facing_places(along.x, grid);
  data.add("without_law", {"x"}, "predicted rms of h - 1 without the law") = along.without;
  data.add("with_law", {"x"}, "predicted rms of h - 1 with the law") = along.with;
  data.add("expected_without_law", {"x"}, "rms of h - 1 without the law, with large waves counted") =
      along.expected_without;
  data.add("expected_with_law", {"x"}, "rms of h - 1 with the law, with large waves counted") =
      along.expected_with;
  return data;
}

void add_passing_waves(Dataset& data, const std::string& dimension, const std::vector<PassingWaves>& waves) {
  const auto add = [&](const char* name, const char* meaning, double PassingWaves::*figure) {
    std::ranges::transform(waves, std::back_inserter(data.add(name, {dimension}, meaning)), figure);
  };
  add("wave_rms", "rms of h about its mean, at z = 0", &PassingWaves::rms);
  add("frequency", "angular frequency of the waves", &PassingWaves::frequency);
  add("speed", "speed of the waves", &PassingWaves::speed);
  add("crest", "largest h", &PassingWaves::crest);
  add("trough", "least h", &PassingWaves::trough);
}

void add_local_transfer(Dataset& data, const std::string& dimension, const RunTransfer& transfer,
                        const std::vector<double>& x) {
  const ScalarKind& kind = *transfer.scalar.kind;
  const auto add = [&](const std::string& name, const char* meaning, const auto& figure) {
    std::vector<double>& values = data.add(name, {dimension}, meaning);
    for (const double place : x) values.push_back(figure(transfer.at(place)));
  };
  using Local = RunTransfer::Local;
  const std::string number(kind.number);
  add(number, "local transfer, on the flat film's thickness",
      [&](const Local& at) { return at.coefficient * transfer.flat_thickness; });
  add("flat_" + number, "the same for the flat film",
      [&](const Local& at) { return at.flat_coefficient * transfer.flat_thickness; });
  add(std::string(kind.section) + "_enhancement", "local transfer over the flat film's",
      [](const Local& at) { return at.coefficient / at.flat_coefficient; });
  add("bulk_" + std::string(kind.field), "mean over the liquid that passes",
      [](const Local& at) { return at.bulk; });
}

std::string spectra_table(const std::vector<double>& x, const std::vector<PassingWaves>& waves) {
  std::string table = "x,frequency,density\n";
  for (std::size_t quarter = 0; quarter <= 4; ++quarter) {
    const std::size_t i = quarter * (x.size() - 1) / 4;
    for (int n = 0; const double density : waves[i].density)
      table += csv_line({x[i], n++ * waves[i].spacing, density});
  }
  return table;
}

}  // namespace stillfilm
