// All that sweeps need of MPI. It lives in a module that is loaded only under mpirun, so the program starts
// quickly, and runs where MPI is not installed.
#pragma once

namespace stillfilm {

/// Call these from one thread only.
struct MpiFunctions {
  void (*start)(int* rank, int* size);
  void (*send)(int receiver, int number);
  /// Returns false at once if nothing has come.
  bool (*receive)(int* sender, int* number);
  void (*finish)();
};

}  // namespace stillfilm

extern "C" const stillfilm::MpiFunctions* stillfilm_mpi_functions();
