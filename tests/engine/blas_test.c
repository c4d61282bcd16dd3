#include "support/test.h"

#include <cblas.h>

#include "base/blas.h"

static void the_last_to_leave_restores_the_hosts_threads(void **state) {
    (void)state;
    openblas_set_num_threads(2);
    int host = openblas_get_num_threads();
    blas_enter();
    blas_enter();
    blas_leave();
    assert_int_equal(openblas_get_num_threads(), 1);
    blas_leave();
    assert_int_equal(openblas_get_num_threads(), host);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_last_to_leave_restores_the_hosts_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
