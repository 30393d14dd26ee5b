#include "core/crew.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <new>
#include <string>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// In seconds: how long a rank that has failed waits for the others. Later ranks wait a little longer, so that
// only one speaks.
constexpr double patience = 5, more_patience = 0.2;

std::atomic<unsigned> wait_count = 0;

struct Waiting {
  Waiting() { ++wait_count; }
  Waiting(const Waiting&) = delete;
  Waiting& operator=(const Waiting&) = delete;
  ~Waiting() { ++wait_count; }
};

/// It is no Error, so only together() catches it.
struct RankFailed : std::exception {
  explicit RankFailed(int which) : rank(which) {}
  int rank;
};

/// An exception as it passes between ranks.
struct Failure {
  enum class Kind { other, input, file, numbers, breakdown, interrupted };

  Kind kind = Kind::other;
  std::string message;

  [[noreturn]] void raise() const {
    if (kind == Kind::input) throw InputError(message);
    if (kind == Kind::file) throw IoError(message);
    if (kind == Kind::numbers) throw NumericalError(message);
    if (kind == Kind::breakdown) throw Breakdown(message);
    if (kind == Kind::interrupted) throw Interrupted();
    throw Error(message);
  }
};

Failure failure_under_way() {
  try {
    throw;
  } catch (const InputError& error) {
    return {Failure::Kind::input, error.what()};
  } catch (const IoError& error) {
    return {Failure::Kind::file, error.what()};
  } catch (const NumericalError& error) {
    return {Failure::Kind::numbers, error.what()};
  } catch (const Breakdown& error) {
    return {Failure::Kind::breakdown, error.what()};
  } catch (const Interrupted& error) {
    return {Failure::Kind::interrupted, error.what()};
  } catch (const std::bad_alloc&) {
    return {Failure::Kind::other, "out of memory; use more nodes or a coarser grid"};
  } catch (const std::exception& error) {
    return {Failure::Kind::other, error.what()};
  }
}

Failure handed_out(const Crew& crew, Failure failure, int from) {
  crew.broadcast(std::span(&failure.kind, 1), from);
  crew.hand_out(failure.message, from);
  return failure;
}

}  // namespace

Stretch Crew::share(int count, int rank) const {
  const int each = count / size_, left = count % size_;
  return {rank * each + std::min(rank, left), each + (rank < left ? 1 : 0)};
}

void Crew::sum(std::span<double> values) const {
  if (!shared()) return;
  const Waiting waiting;
  mpi_->reduce(values.data(), values.size(), false);
}

// The ranks might not agree on the larger of a number and a NaN.
void Crew::max(std::span<double> values) const {
  if (!shared()) return;
  std::ranges::replace_if(
      values, [](double value) { return std::isnan(value); }, HUGE_VAL);
  const Waiting waiting;
  mpi_->reduce(values.data(), values.size(), true);
}

double Crew::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Crew::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

int Crew::rank_of_largest(double value) const {
  const bool largest = !(value < max(value));
  return -static_cast<int>(max(largest ? -rank_ : -size_));
}

void Crew::broadcast_bytes(void* data, std::size_t bytes, int from) const {
  const Waiting waiting;
  mpi_->broadcast(data, bytes, from);
}

void Crew::gather(std::span<double> all, Stretch own) const {
  if (!shared()) return;
  const Waiting waiting;
  mpi_->gather(all.data(), own.first, own.count);
}

void Crew::exchange(const void* from, const Blocks& sent, void* to, const Blocks& received,
                    RowShape rows) const {
  const Waiting waiting;
  mpi_->exchange(from, {sent.counts.data(), sent.offsets.data()}, to,
                 {received.counts.data(), received.offsets.data()}, rows);
}

const char* Crew::write_blocks(const char* path, std::span<const NetcdfBlock> blocks) const {
  const Waiting waiting;
  return mpi_->write_blocks(path, blocks.data(), blocks.size());
}

void Crew::meet() const {
  if (!shared()) return;
  const Waiting waiting;
  const int failed = mpi_->meet(size_, HUGE_VAL);
  if (failed < 0) mpi_->abort("another rank has ended without taking part in this run");
  if (failed < size_) throw RankFailed(failed);
}

void Crew::together(const std::function<void()>& work) const {
  if (!shared()) return work();
  try {
    work();
    meet();
  } catch (const RankFailed& failed) {
    Failure failure = handed_out(*this, {}, failed.rank);
    if (failed.rank > 0) failure.message = "on rank " + std::to_string(failed.rank) + ": " + failure.message;
    failure.raise();
  } catch (const std::exception&) {
    const Failure own = failure_under_way();
    const int first = mpi_->meet(rank_, patience + more_patience * std::log2(1 + rank_));
    if (first < 0) mpi_->abort(("on rank " + std::to_string(rank_) + ": " + own.message).c_str());
    handed_out(*this, own, first);
    throw;
  }
}

unsigned Crew::waits() { return wait_count; }

}  // namespace stillfilm
