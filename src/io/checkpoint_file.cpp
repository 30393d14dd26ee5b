#include "io/checkpoint_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <utility>

#include "stillfilm/error.hpp"
#include "storage/files.hpp"
#include "storage/netcdf_file.hpp"
#include "storage/shared_netcdf.hpp"

namespace stillfilm {
namespace {

// Version 3 brought the trend, from which a run is judged, version 4 the past commands of pumps that lag,
// version 5 the readings from which a plate's waves are measured, version 6 the inputs of air, and
// commands that are on their way to their pumps, and version 7 heat and solutes.
constexpr FileFormat checkpoint_format{"checkpoint", 7};
constexpr std::string_view state_prefix = "state_";

/// FNV-1a a word at a time, with a rotation so that the high bits reach the low ones. It takes the case, each
/// array's name and values, and the series.
struct Checksum {
  std::uint64_t hash = 0xcbf29ce484222325U;

  void add(std::uint64_t word) { hash = std::rotl((hash ^ word) * 0x100000001b3U, 29); }
  void add(const std::string& text) {
    for (const unsigned char letter : text) add(std::uint64_t{letter});
  }
  void add(std::span<const double> values) {
    for (const double value : values) add(std::bit_cast<std::uint64_t>(value));
  }
  /// The sum passes from rank to rank, in the order in which their values are stored.
  void add(std::span<const double> values, const ArrayPart& part, const Crew& crew) {
    for (long block = 0; block < part.blocks; ++block) {
      for (int rank = 0; rank < crew.size(); ++rank) {
        if (rank == crew.rank()) add(values.subspan(block * part.count, part.count));
        crew.broadcast(std::span(&hash, 1), rank);
      }
    }
  }
  void add(const ArraySource& source, const std::string& name) {
    constexpr long at_once = 1L << 17U;
    for (long first = 0, size = source.size(name); first < size; first += at_once)
      add(source.read(name, first, std::min(at_once, size - first)));
  }
};

std::string checksum_of(const Checkpoint& checkpoint, const Crew& crew) {
  const NamedArrays& state = checkpoint.state;
  Checksum sum;
  sum.add(checkpoint.case_text);
  for (const auto& [name, values] : state) {
    sum.add(name);
    if (state.source) sum.add(*state.source, name);
    state.parts.contains(name) ? sum.add(values, state.parts.at(name), crew) : sum.add(values);
  }
  sum.add(checkpoint.series);
  return fmt::format("{:016x}", sum.hash);
}

// NetCDF has no fixed dimension of size zero, so a scalar stands for an empty array.

void declare_array(Dataset& layout, const std::string& name, std::size_t size, std::vector<double> values) {
  if (size == 0) values = {0.0};
  layout.variables.push_back({.name = name, .values = std::move(values)});
  if (size == 0) return;
  layout.dimensions.emplace_back(name + "_index", size);
  layout.variables.back().dimensions.push_back(name + "_index");
}

std::vector<double> read_array(const NetcdfFile& file, const std::string& name) {
  return file.shape(name).empty() ? std::vector<double>() : file.read(name);
}

class StateInFile final : public ArraySource {
 public:
  explicit StateInFile(NetcdfFile file) : file_(std::move(file)) {}

  long size(const std::string& name) const override {
    const std::vector<std::size_t> shape = file_.shape(std::string(state_prefix) + name);
    return shape.empty() ? 0 : static_cast<long>(shape[0]);
  }
  std::vector<double> read(const std::string& name, long first, long count) const override {
    return file_.read(std::string(state_prefix) + name, first, count);
  }

 private:
  NetcdfFile file_;
};

void write_parts(const std::filesystem::path& file, const NamedArrays& state, const Crew& crew) {
  std::deque<std::string> variables;
  std::vector<NetcdfBlock> blocks;
  for (const auto& [name, part] : state.parts) {
    variables.push_back(std::string(state_prefix) + name);
    for (long block = 0; block < part.blocks && part.count > 0; ++block) {
      blocks.push_back({variables.back().c_str(),
                        &state.at(name)[block * part.count],
                        {block * part.whole + part.first},
                        {part.count}});
    }
  }
  write_shared(crew, file, blocks);
  flush_shared(crew, file);
}

std::string warning_attribute(std::size_t index) { return fmt::format("warning_{}", index); }

}  // namespace

void write_checkpoint(const std::filesystem::path& path, Checkpoint checkpoint, const Crew& crew) {
  NamedArrays& state = checkpoint.state;
  for (const auto& [name, values] : state) {
    if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) {
      throw NumericalError(
          fmt::format("the simulation's {} is not finite, so {} was left as it was", name, path.string()));
    }
  }
  crew.meet();
  const std::string checksum = checksum_of(checkpoint, crew);
  Dataset layout;
  for (auto& [name, values] : state) {
    const std::string variable = std::string(state_prefix) + name;
    if (const auto part = state.parts.find(name); crew.shared() && part != state.parts.end()) {
      declare_array(layout, variable, part->second.blocks * part->second.whole, {});
    } else {
      const std::size_t size = values.size();
      declare_array(layout, variable, size, std::exchange(values, {}));
    }
  }
  declare_array(layout, "series", checkpoint.series.size(), checkpoint.series);
  layout.attributes = {{"case", checkpoint.case_text},
                       {"seconds", checkpoint.seconds},
                       {"users_law", checkpoint.users_law ? 1.0 : 0.0},
                       {"checksum", checksum}};
  for (std::size_t i = 0; i < checkpoint.warnings.size(); ++i) {
    layout.attributes.emplace_back(warning_attribute(i), checkpoint.warnings[i]);
  }

  std::optional<NetcdfFile> file;
  if (crew.leads()) file.emplace(NetcdfFile::create(path, checkpoint_format, layout));
  if (crew.shared()) {
    if (file) file->hand_over();
    write_parts(partial_path(path), state, crew);
  }
  if (file) file->commit();
  crew.meet();
}

Checkpoint read_checkpoint(const std::filesystem::path& path, const Crew& crew) {
  NetcdfFile file = NetcdfFile::open(path, checkpoint_format);
  Checkpoint checkpoint{.case_text = file.text_attribute("case"),
                        .series = read_array(file, "series"),
                        .seconds = file.number_attribute("seconds"),
                        .users_law = file.number_attribute("users_law") != 0};
  for (const std::string& name : file.variables()) {
    if (name.starts_with(state_prefix))
      checkpoint.state[name.substr(state_prefix.size())] =
          crew.shared() ? std::vector<double>() : read_array(file, name);
  }
  for (std::size_t i = 0; file.has_attribute(warning_attribute(i)); ++i) {
    checkpoint.warnings.push_back(file.text_attribute(warning_attribute(i)));
  }
  const std::string checksum = file.text_attribute("checksum");
  if (crew.shared()) checkpoint.state.source = std::make_shared<StateInFile>(std::move(file));
  if (crew.leads() && checksum != checksum_of(checkpoint, {})) {
    throw InputError(fmt::format("cannot use {} as a checkpoint file: it is damaged, and fails its checksum",
                                 path.string()));
  }
  crew.meet();
  return checkpoint;
}

}  // namespace stillfilm
