#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <map>
#include <thread>
#include <utility>
#include <vector>

#include "core/mpi_interface.hpp"

// MPI's default handler ends the job on any error, so there are no codes to check.
namespace {

constexpr int task_tag = 1;

bool started_here = false;
// Our own, so that a program that uses MPI itself is not disturbed.
MPI_Comm work = MPI_COMM_NULL, meetings = MPI_COMM_NULL;
std::map<std::pair<std::size_t, std::size_t>, MPI_Datatype> row_types;
std::vector<int> firsts, counts;  // Of each rank.

void start(int* rank, int* size) {
  int running = 0, provided = 0;
  MPI_Initialized(&running);
  started_here = running == 0;
  if (started_here) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  for (MPI_Comm* own : {&work, &meetings}) {
    MPI_Comm_dup(MPI_COMM_WORLD, own);
    MPI_Comm_set_errhandler(*own, MPI_ERRORS_ARE_FATAL);
  }
  MPI_Comm_rank(work, rank);
  MPI_Comm_size(work, size);
  firsts.resize(*size);
  counts.resize(*size);
}

void end_all(const char* message) {
  std::fprintf(stderr, "stillfilm: %s\n", message);
  MPI_Abort(work, 1);
}

void send(int receiver, int number) { MPI_Send(&number, 1, MPI_INT, receiver, task_tag, work); }

bool receive(int* sender, int* number) {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, task_tag, work, &arrived, &status);
  if (arrived == 0) return false;
  *sender = status.MPI_SOURCE;
  MPI_Recv(number, 1, MPI_INT, *sender, task_tag, work, MPI_STATUS_IGNORE);
  return true;
}

void reduce(double* values, std::size_t count, bool largest) {
  if (count > 0)
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, largest ? MPI_MAX : MPI_SUM,
                  work);
}

void broadcast(void* data, std::size_t bytes, int from) {
  constexpr std::size_t at_once = std::size_t{1} << 30U;
  for (std::size_t done = 0; done < bytes; done += at_once)
    MPI_Bcast(static_cast<char*>(data) + done, static_cast<int>(std::min(at_once, bytes - done)), MPI_BYTE,
              from, work);
}

void gather(double* all, int first, int count) {
  MPI_Allgather(&first, 1, MPI_INT, firsts.data(), 1, MPI_INT, work);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, work);
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, all, counts.data(), firsts.data(), MPI_DOUBLE, work);
}

MPI_Datatype type_of(stillfilm::RowShape rows) {
  const auto [found, is_new] = row_types.try_emplace({rows.pitch, rows.used}, MPI_DATATYPE_NULL);
  if (is_new) {
    MPI_Datatype used = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(static_cast<int>(rows.used / sizeof(double)), MPI_DOUBLE, &used);
    MPI_Type_create_resized(used, 0, static_cast<MPI_Aint>(rows.pitch), &found->second);
    MPI_Type_commit(&found->second);
    MPI_Type_free(&used);
  }
  return found->second;
}

void exchange(const void* from, stillfilm::MpiBlocks sent, void* to, stillfilm::MpiBlocks received,
              stillfilm::RowShape rows) {
  MPI_Datatype row = type_of(rows);
  MPI_Alltoallv(from, sent.counts, sent.offsets, row, to, received.counts, received.offsets, row, work);
}

// Its naps grow with the time that it has waited, so a short wait stays short and a long one takes no core.
int meet(int number, double seconds) {
  static int least = 0;  // It outlives a meeting that is given up.
  least = number;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &least, 1, MPI_INT, MPI_MIN, meetings, &request);
  for (const double began = MPI_Wtime();;) {
    int met = 0;
    MPI_Test(&request, &met, MPI_STATUS_IGNORE);
    const double waited = MPI_Wtime() - began;
    if (met != 0 || waited > seconds) return met != 0 ? least : -1;
    if (waited > 2e-3)
      std::this_thread::sleep_for(std::chrono::duration<double>(std::min(waited / 50, 2e-3)));
  }
}

// Ranks that expect more of this one get a negative number.
void finish() {
  if (!started_here) return;
  meet(-1, HUGE_VAL);
  MPI_Finalize();
}

}  // namespace

const stillfilm::MpiFunctions* stillfilm_mpi_functions() {
  static const stillfilm::MpiFunctions functions = {start,  finish,    end_all, send,     receive,
                                                    reduce, broadcast, gather,  exchange, meet};
  return &functions;
}
