// Boost's Dijkstra from every source, on its compressed graph, with the sources shared out by OpenMP.
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <cmath>
#include <cstdint>
#include <vector>

using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, double,
                                                 boost::no_property, uint32_t, uint32_t>;

extern "C" void apsp(int64_t n, const int64_t *starts, const int64_t *heads, const double *weights,
                     double *d) {
    std::vector<std::pair<uint32_t, uint32_t>> ends;
    for (int64_t u = 0; u < n; u++)
        for (int64_t edge = starts[u]; edge < starts[u + 1]; edge++) ends.emplace_back(u, heads[edge]);
    Graph graph(boost::edges_are_sorted, ends.begin(), ends.end(), weights, n);
#pragma omp parallel for schedule(dynamic, 16)
    for (int64_t source = 0; source < n; source++)
        boost::dijkstra_shortest_paths_no_color_map(
            graph, source,
            boost::weight_map(get(boost::edge_bundle, graph))
                .distance_map(d + source * n)
                .distance_inf(double(INFINITY)));
}
