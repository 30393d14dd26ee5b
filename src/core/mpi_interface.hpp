// All that Stillfilm needs of MPI and of PnetCDF. Each lives in a module that is loaded only under a
// launcher, so the program starts quickly, and runs where they are not installed.
#pragma once

#include <array>
#include <cstddef>

namespace stillfilm {

/// The rows that go to each rank, or come from it.
struct MpiBlocks {
  const int *counts, *offsets;
};

/// In bytes: from one row to the next, and how much of each travels.
struct RowShape {
  std::size_t pitch, used;
};

/// A box of values in a variable of a NetCDF file. Only as many entries count as it has dimensions.
struct NetcdfBlock {
  const char* variable;
  const double* values;
  std::array<long long, 4> start, count;
};

/// Returns null, or what went wrong on this rank. All ranks call it, each with its own blocks.
using WriteBlocks = const char* (*)(const char* path, const NetcdfBlock* blocks, std::size_t count);

/// Call these from one thread only.
struct MpiFunctions {
  void (*start)(int* rank, int* size);
  void (*finish)();
  /// Prints the message, and ends all the ranks.
  void (*abort)(const char* message);

  void (*send)(int receiver, int number);
  /// Returns false at once if nothing has come.
  bool (*receive)(int* sender, int* number);

  // All ranks call these. Crew says what they do.
  void (*reduce)(double* values, std::size_t count, bool largest);
  void (*broadcast)(void* data, std::size_t bytes, int from);
  void (*gather)(double* all, int first, int count);
  void (*exchange)(const void* from, MpiBlocks sent, void* to, MpiBlocks received, RowShape rows);
  /// The least `number` of any rank, or −1 unless all have come within `seconds`. It is matched apart from
  /// the four above, and it sleeps as it waits.
  int (*meet)(int number, double seconds);

  WriteBlocks write_blocks = nullptr;  ///< From the second module.
};

}  // namespace stillfilm

extern "C" const stillfilm::MpiFunctions* stillfilm_mpi_functions();
extern "C" const char* stillfilm_write_blocks(const char* path, const stillfilm::NetcdfBlock* blocks,
                                              std::size_t count);
