#include "simulation/transfer_log.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

// A new block is this many times shorter than the time that is kept.
constexpr double blocks_kept = 24;

}  // namespace

TransferLog::TransferLog(const CarriedScalar& scalar)
    : name_(std::string(scalar.scalar().kind->section) + "_passed"),
      size_(2 * scalar.cells().passed().size()) {}

void TransferLog::add(const CarriedScalar& scalar, double time, double keep_from) {
  const double began = time - scalar.last_step();
  while (!blocks_.empty() && blocks_.front().to <= keep_from) blocks_.pop_front();
  if (blocks_.empty() || blocks_kept * (began - blocks_.back().from) >= time - keep_from)
    blocks_.push_back({began, began, std::vector<double>(size_), std::vector<double>(size_)});
  Block& block = blocks_.back();
  block.to = time;
  const double age = (began + time) / 2 - block.from;
  std::size_t i = 0;
  for (const ScalarCells* cells : {&scalar.cells(), &scalar.twin()}) {
    for (const double amount : cells->passed()) {
      block.sums[i] += amount;
      block.moments[i++] += age * amount;
    }
  }
}

std::optional<TransferLog::Means> TransferLog::means(double from, double to) const {
  const auto first =
      std::ranges::find_if(blocks_, [&](const Block& block) { return block.from + block.to >= 2 * from; });
  const auto last =
      std::find_if(first, blocks_.end(), [&](const Block& block) { return block.from + block.to >= 2 * to; });
  if (first == last) return std::nullopt;
  const double begin = first->from, end = std::prev(last)->to;
  const auto weight = [&](double t) {
    return last - first < 4 ? 1 : std::min({t - begin, end - t, (end - begin) / 4});
  };
  std::vector<double> means(size_);
  std::vector<std::array<double, 3>> stretches;
  double whole = 0;
  for (auto block = first; block != last; ++block) {
    const double length = block->to - block->from, start = weight(block->from),
                 rise = (weight(block->to) - start) / length;
    for (std::size_t i = 0; i < size_; ++i) means[i] += start * block->sums[i] + rise * block->moments[i];
    stretches.push_back({block->from, block->to, length * (start + rise * length / 2)});
    whole += stretches.back()[2];
  }
  for (double& mean : means) mean /= whole;
  for (std::array<double, 3>& stretch : stretches) stretch[2] /= whole;
  const auto middle = means.begin() + std::ssize(means) / 2;
  return Means{{means.begin(), middle}, {middle, means.end()}, stretches};
}

void TransferLog::save(NamedArrays& arrays) const {
  std::vector<double>& values = arrays[name_] = {};
  for (const Block& block : blocks_) {
    values.insert(values.end(), {block.from, block.to});
    values.insert(values.end(), block.sums.begin(), block.sums.end());
    values.insert(values.end(), block.moments.begin(), block.moments.end());
  }
}

void TransferLog::restore(const NamedArrays& arrays) {
  const std::vector<double>& values = stored_array(arrays, name_);
  const auto size = static_cast<long>(size_);
  if (values.size() % (2 + 2 * size) != 0) refuse_state(name_, "is damaged");
  blocks_.clear();
  for (auto row = values.begin(); row != values.end(); row += 2 + 2 * size)
    blocks_.push_back({row[0], row[1], {row + 2, row + 2 + size}, {row + 2 + size, row + 2 + 2 * size}});
}

}  // namespace stillfilm
