/* The program that a student would write: fscanf, the recurrence, two means. */
#include <stdio.h>

int main(int argc, char **argv) {
    FILE *trace = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!trace || fscanf(trace, "%*s") == EOF) return 1;
    double arrival, service, free_at = 0, delays = 0;
    long jobs = 0;
    while (fscanf(trace, "%lf,%lf", &arrival, &service) == 2) {
        double start = arrival > free_at ? arrival : free_at;
        delays += start - arrival;
        free_at = start + service;
        jobs++;
    }
    printf("%.12g\n", delays / jobs);
    return 0;
}
