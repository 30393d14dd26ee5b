#include "io/checkpoint_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "stillfilm/error.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm {
namespace {

// Version 3 brought the trend, from which a run is judged, version 4 the past commands of pumps that lag,
// version 5 the readings from which a plate's waves are measured, version 6 the inputs of air, and
// commands that are on their way to their pumps, and version 7 heat and solutes.
constexpr FileFormat checkpoint_format{"checkpoint", 7};
constexpr std::string_view state_prefix = "state_";

/// FNV-1a a word at a time, with a rotation so that the high bits reach the low ones.
std::string checksum_of(const Checkpoint& checkpoint) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  const auto add = [&](std::uint64_t word) { hash = std::rotl((hash ^ word) * 0x100000001b3U, 29); };
  for (const unsigned char letter : checkpoint.case_text) add(letter);
  for (const auto& [name, values] : checkpoint.state) {
    for (const unsigned char letter : name) add(letter);
    for (const double value : values) add(std::bit_cast<std::uint64_t>(value));
  }
  for (const double value : checkpoint.series) add(std::bit_cast<std::uint64_t>(value));
  return fmt::format("{:016x}", hash);
}

// NetCDF has no fixed dimension of size zero, so a scalar stands for an empty array.

void declare_array(Dataset& layout, const std::string& name, std::vector<double> values) {
  const std::size_t size = values.size();
  if (size == 0) values = {0.0};
  layout.variables.push_back({.name = name, .values = std::move(values)});
  if (size == 0) return;
  layout.dimensions.emplace_back(name + "_index", size);
  layout.variables.back().dimensions.push_back(name + "_index");
}

std::vector<double> read_array(const NetcdfFile& file, const std::string& name) {
  return file.shape(name).empty() ? std::vector<double>() : file.read(name);
}

std::string warning_attribute(std::size_t index) { return fmt::format("warning_{}", index); }

}  // namespace

void write_checkpoint(const std::filesystem::path& path, Checkpoint checkpoint) {
  Dataset layout;
  const std::string checksum = checksum_of(checkpoint);
  for (auto& [name, values] : checkpoint.state) {
    if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) {
      throw NumericalError(
          fmt::format("the simulation's {} is not finite, so {} was left as it was", name, path.string()));
    }
    declare_array(layout, std::string(state_prefix) + name, std::move(values));
  }
  declare_array(layout, "series", checkpoint.series);
  layout.attributes = {{"case", checkpoint.case_text},
                       {"seconds", checkpoint.seconds},
                       {"users_law", checkpoint.users_law ? 1.0 : 0.0},
                       {"checksum", checksum}};
  for (std::size_t i = 0; i < checkpoint.warnings.size(); ++i) {
    layout.attributes.emplace_back(warning_attribute(i), checkpoint.warnings[i]);
  }

  NetcdfFile file = NetcdfFile::create(path, checkpoint_format, layout);

  file.flush_to_disk();
  file.commit();
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  const NetcdfFile file = NetcdfFile::open(path, checkpoint_format);
  Checkpoint checkpoint{.case_text = file.text_attribute("case"),
                        .series = read_array(file, "series"),
                        .seconds = file.number_attribute("seconds"),
                        .users_law = file.number_attribute("users_law") != 0};
  for (const std::string& name : file.variables()) {
    if (name.starts_with(state_prefix))
      checkpoint.state[name.substr(state_prefix.size())] = read_array(file, name);
  }
  for (std::size_t i = 0; file.has_attribute(warning_attribute(i)); ++i) {
    checkpoint.warnings.push_back(file.text_attribute(warning_attribute(i)));
  }
  if (file.text_attribute("checksum") != checksum_of(checkpoint)) {
    throw InputError(fmt::format("cannot use {} as a checkpoint file: it is damaged, and fails its checksum",
                                 path.string()));
  }
  return checkpoint;
}

}  // namespace stillfilm
