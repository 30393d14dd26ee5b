// What a movie shows, as gnuplot commands: the film on its wall, and under it the size of its waves so far.
#pragma once

#include <string>
#include <vector>

#include "report/stored.hpp"

namespace stillfilm::report {

class MovieScenes {
 public:
  /// The run must outlive it, and have a frame at least.
  explicit MovieScenes(const StoredResult& run);

  int count() const { return static_cast<int>(shown_.size()); }
  std::string opening(const std::string& terminal) const;
  std::string scene(int number) const;

 private:
  /// gnuplot takes no block of data inside a multiplot, so the two stand apart.
  struct Drawing {
    std::string data, commands;
  };

  Drawing film_from_above(const Surface& stored) const;
  Drawing film_from_side(const Surface& stored) const;
  std::string history(double time) const;

  const StoredResult& run_;
  StoredFrames frames_;
  std::vector<size_t> shown_;
  std::vector<double> times_, sizes_;
  double length_unit_, time_unit_;  // Millimetres and seconds for a real liquid, and else 1.
  double reach_ = 1e-12;            // The largest |h − 1|.
};

}  // namespace stillfilm::report
