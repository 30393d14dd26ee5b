#include <mpi.h>

#include "commands/mpi_interface.hpp"

// MPI's default handler ends the job on any error, so there are no codes to check.
namespace {

constexpr int task_tag = 1;

void start(int* rank, int* size) {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
}

void send(int receiver, int number) { MPI_Send(&number, 1, MPI_INT, receiver, task_tag, MPI_COMM_WORLD); }

bool receive(int* sender, int* number) {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, task_tag, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return false;
  *sender = status.MPI_SOURCE;
  MPI_Recv(number, 1, MPI_INT, *sender, task_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return true;
}

void finish() { MPI_Finalize(); }

}  // namespace

const stillfilm::MpiFunctions* stillfilm_mpi_functions() {
  static const stillfilm::MpiFunctions functions = {start, send, receive, finish};
  return &functions;
}
