// The processes, or ranks, that share one run. Each runs the same code on its own part of the film.
#pragma once

#include <functional>
#include <span>
#include <type_traits>
#include <vector>

#include "core/mpi_interface.hpp"

namespace stillfilm {

/// Some indices in a row.
struct Stretch {
  int first = 0, count = 0;

  int end() const { return first + count; }
  bool holds(int i) const { return first <= i && i < end(); }
  bool operator==(const Stretch&) const = default;
};

/// By default it is this process alone, and then nothing below does anything. Otherwise every rank must make
/// the calls from sum() on, in the same order, and from the thread that started MPI. So a branch around one
/// must depend only on what all ranks agree on.
class Crew {
 public:
  Crew() = default;
  /// The functions must outlive it.
  Crew(const MpiFunctions& mpi, int rank, int size) : mpi_(&mpi), rank_(rank), size_(size) {}

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool shared() const { return size_ > 1; }
  /// Rank 0 does what is done once.
  bool leads() const { return rank_ == 0; }
  bool operator==(const Crew&) const = default;

  /// A rank's part of `count` things. The first ranks take any that are left over, and the last may get none.
  Stretch share(int count, int rank) const;

  // Over the ranks. All get the same result.
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  double sum(double value) const;
  double max(double value) const;
  bool any(bool condition) const { return max(condition ? 1.0 : 0.0) > 0; }
  /// The first, if several have it.
  int rank_of_largest(double value) const;

  template <class T>
  void broadcast(std::span<T> values, int from = 0) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (shared()) broadcast_bytes(values.data(), values.size_bytes(), from);
  }
  /// The same for a vector or a string, with its size.
  template <class Container>
  void hand_out(Container& values, int from = 0) const {
    std::size_t size = values.size();
    broadcast(std::span(&size, 1), from);
    values.resize(size);
    broadcast(std::span(values), from);
  }
  /// Each rank has filled in its `own` part of `all`, and gets the others'.
  void gather(std::span<double> all, Stretch own) const;

  /// Some rows for each rank.
  struct Blocks {
    explicit Blocks(const Crew& crew) : counts(crew.size()), offsets(crew.size()) {}
    std::vector<int> counts, offsets;
  };
  /// Each rank sends a block to each. Only for a shared crew.
  void exchange(const void* from, const Blocks& sent, void* to, const Blocks& received, RowShape rows) const;

  /// Returns null, or what went wrong on this rank. Only for a shared crew.
  const char* write_blocks(const char* path, std::span<const NetcdfBlock> blocks) const;

  /// Does `work` on every rank. If it throws on any, it throws on all: there its own error, and elsewhere a
  /// copy. The others learn of it at their next meet(), or at the end. If they are stuck in another call
  /// instead, the whole job ends with that error's message.
  void together(const std::function<void()>& work) const;
  /// Inside together(), after anything that may fail on some ranks only, or that keeps rank 0 for long.
  void meet() const;

  /// Rises as this process begins and ends each wait for other ranks, so it is odd during one. Any thread may
  /// ask.
  static unsigned waits();

 private:
  void broadcast_bytes(void* data, std::size_t bytes, int from) const;

  const MpiFunctions* mpi_ = nullptr;
  int rank_ = 0, size_ = 1;
};

}  // namespace stillfilm
