// Preloaded into the ranks of a run, this adds up what rank 1 sends, and writes that to TRAFFIC_FILE at the end.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static double bytes, seconds;
static long transposes, sums;

// A transpose takes several turns, and only in its first do both blocks of rank 0 start their arrays.
int MPI_Alltoallv(const void* sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype, void* recvbuf,
                  const int recvcounts[], const int rdispls[], MPI_Datatype recvtype, MPI_Comm comm) {
  int size = 0;
  PMPI_Type_size(sendtype, &size);
  bytes += (double)sendcounts[0] * size;
  transposes += sdispls[0] == 0 && rdispls[0] == 0;
  PMPI_Barrier(comm);
  const double began = PMPI_Wtime();
  const int status = PMPI_Alltoallv(sendbuf, sendcounts, sdispls, sendtype, recvbuf, recvcounts, rdispls, recvtype, comm);
  seconds += PMPI_Wtime() - began;
  return status;
}

int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm) {
  ++sums;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Finalize(void) {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  FILE* file = rank == 1 ? fopen(getenv("TRAFFIC_FILE"), "w") : NULL;
  if (file != NULL) {
    fprintf(file, "%.17g %.17g %ld %ld\n", bytes, seconds, transposes, sums);
    fclose(file);
  }
  return PMPI_Finalize();
}
