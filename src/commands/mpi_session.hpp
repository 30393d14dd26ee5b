#pragma once

#include "commands/mpi_interface.hpp"
#include "workflows/sweep/sweep.hpp"

namespace stillfilm {

/// Joins the other ranks, if a launcher such as mpirun started several.
class MpiSession {
 public:
  explicit MpiSession(const Monitor& monitor);
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();

  const Ranks& ranks() const { return ranks_; }
  /// The process's place among those launched, which is known even without MPI.
  Shard launched_as() const { return launched_as_; }
  /// Why several processes were launched but could not join, or empty.
  const std::string& obstacle() const { return obstacle_; }

 private:
  const Monitor& monitor_;
  const MpiFunctions* mpi_ = nullptr;
  Ranks ranks_;
  Shard launched_as_;
  std::string obstacle_;
};

}  // namespace stillfilm
