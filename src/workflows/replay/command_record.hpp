// The commands of a replay. They wait here until the whole log has been accepted, and on the disk if they are
// many.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "storage/scratch_folder.hpp"

namespace stillfilm {

class CommandRecord {
 public:
  explicit CommandRecord(std::size_t jets) : jets_(jets) {}

  void add(double time, std::span<const double> commands);
  void for_each(const std::function<void(double time, std::span<const double> commands)>& visit) const;

 private:
  std::size_t jets_;
  std::vector<double> latest_;  // A time and its commands, over and over.
  std::optional<ScratchFolder> folder_;
  std::size_t stored_blocks_ = 0;
};

}  // namespace stillfilm
