/* perch.core.mpi: strings between ranks. It is a library of its own, which the program loads only under
 * mpirun. MPI's default is to end the job on any error, so no call here returns one. */
#include <lauxlib.h>
#include <limits.h>
#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "perch/base.h"

enum { TAG = 1, EAGER_POLLS = 200, NANOSECONDS_BETWEEN_POLLS = 200000, KILLED = 128 };

/* When a rank dies, mpirun sends this signal to the others. */
static void on_termination(int signal_number) {
    static const char message[] = "perch: a rank failed or the MPI job was stopped; "
                                  "run the command again with --resume to go on from the last checkpoint\n";
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(KILLED + signal_number);
}

static int cluster_start(lua_State *L) {
    int provided, rank, size;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (rank == 0)
        signal(SIGTERM, on_termination);
    /* A perch that a script starts must not take itself for a rank. */
    unsetenv("OMPI_COMM_WORLD_SIZE");
    unsetenv("PMI_SIZE");
    lua_pushinteger(L, rank);
    lua_pushinteger(L, size);
    return 2;
}

static int cluster_send(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 2, &size);
    luaL_argcheck(L, size <= INT_MAX, 2, "a message between ranks is limited to 2 GB");
    MPI_Send(bytes, (int)size, MPI_BYTE, (int)luaL_checkinteger(L, 1), TAG, MPI_COMM_WORLD);
    return 0;
}

/* Rank 0 gives the string, and the others get it. */
static int cluster_broadcast(lua_State *L) {
    size_t given = 0;
    char *bytes = (char *)luaL_optlstring(L, 1, NULL, &given);
    luaL_argcheck(L, given <= INT_MAX, 1, "a message between ranks is limited to 2 GB");
    int size = (int)given;
    MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (!bytes)
        bytes = lua_newuserdatauv(L, (size_t)size, 0);
    MPI_Bcast(bytes, size, MPI_BYTE, 0, MPI_COMM_WORLD);
    lua_pushlstring(L, bytes, (size_t)size);
    return 1;
}

/* A first probe may only set MPI to fetching what has arrived. */
static int cluster_has_message(lua_State *L) {
    int source = (int)luaL_checkinteger(L, 1), arrived = 0;
    for (int probes = 0; probes < 2 && !arrived; probes++)
        MPI_Iprobe(source, TAG, MPI_COMM_WORLD, &arrived, MPI_STATUS_IGNORE);
    lua_pushboolean(L, arrived);
    return 1;
}

/* Sleeps between polls, because a blocking receive would spin on a core that another rank may need. */
static int cluster_receive(lua_State *L) {
    int source = (int)luaL_checkinteger(L, 1), arrived = 0, size;
    MPI_Status status;
    for (long polls = 0; !arrived; polls++) {
        if (polls > EAGER_POLLS)
            nanosleep(&(struct timespec){.tv_nsec = NANOSECONDS_BETWEEN_POLLS}, NULL);
        MPI_Iprobe(source, TAG, MPI_COMM_WORLD, &arrived, &status);
    }
    MPI_Get_count(&status, MPI_BYTE, &size);
    char *bytes = lua_newuserdatauv(L, (size_t)size, 0);
    MPI_Recv(bytes, size, MPI_BYTE, source, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    lua_pushlstring(L, bytes, (size_t)size);
    return 1;
}

static int cluster_finish(lua_State *L) {
    (void)L;
    signal(SIGTERM, SIG_DFL);
    MPI_Finalize();
    return 0;
}

PERCH_API int luaopen_perch_core_mpi(lua_State *L);
int luaopen_perch_core_mpi(lua_State *L) {
    static const luaL_Reg functions[] = {{"start", cluster_start},
                                         {"send", cluster_send},
                                         {"broadcast", cluster_broadcast},
                                         {"has_message", cluster_has_message},
                                         {"receive", cluster_receive},
                                         {"finish", cluster_finish},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
