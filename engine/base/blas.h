/* OpenBLAS has a thread pool of its own, which must not nest inside ours or change our results. */
#ifndef PERCH_BASE_BLAS_H
#define PERCH_BASE_BLAS_H

/* Between these, BLAS and LAPACK calls run on the calling thread alone. Pairs may nest, and overlap across
 * threads; the last to leave gives the host its setting back. */
void blas_enter(void);
void blas_leave(void);

#endif
