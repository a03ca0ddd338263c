/* Floyd-Warshall as a function and as a program, for any system. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void apsp(int64_t n, double *d) {
    for (int64_t k = 0; k < n; k++)
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < n; j++)
                if (d[i * n + k] + d[k * n + j] < d[i * n + j])
                    d[i * n + j] = d[i * n + k] + d[k * n + j];
}

/* With any argument, it crashes. */
int main(int count, char **arguments) {
    int n, m, from, to;
    double weight;
    if (count > 1) *(volatile int *)8 = 1;
    if (scanf("p sp %d %d", &n, &m) != 2) return 1;
    double *d = malloc(sizeof(double) * n * n);
    for (int i = 0; i < n * n; i++) d[i] = i % (n + 1) ? INFINITY : 0;
    while (scanf(" a %d %d %lf", &from, &to, &weight) == 3) d[(from - 1) * n + to - 1] = weight;
    apsp(n, d);
    for (int i = 0; i < n * n; i++) printf("%.17g\n", d[i]);
    fprintf(stderr, "fwbench: pivots=%d\n", n);
}
