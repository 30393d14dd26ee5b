#include "workflows/replay/command_record.hpp"

#include <fcntl.h>

#include <cstring>
#include <string>

namespace stillfilm {

void CommandRecord::add(double time, std::span<const double> commands) {
  latest_.push_back(time);
  latest_.insert(latest_.end(), commands.begin(), commands.end());
  if (latest_.size() < 500'000) return;
  if (!folder_) folder_.emplace();
  OpenFile(*folder_ / std::to_string(stored_blocks_++), O_WRONLY | O_CREAT)
      .write({reinterpret_cast<const char*>(latest_.data()), latest_.size() * sizeof(double)});
  latest_.clear();
}

void CommandRecord::for_each(const std::function<void(double, std::span<const double>)>& visit) const {
  const auto visit_all = [&](std::span<const double> values) {
    for (std::size_t at = 0; at < values.size(); at += 1 + jets_)
      visit(values[at], values.subspan(at + 1, jets_));
  };
  for (std::size_t block = 0; folder_ && block < stored_blocks_; ++block) {
    const std::string bytes = read_whole_file(*folder_ / std::to_string(block));
    std::vector<double> values(bytes.size() / sizeof(double));
    std::memcpy(values.data(), bytes.data(), values.size() * sizeof(double));
    visit_all(values);
  }
  visit_all(latest_);
}

}  // namespace stillfilm
