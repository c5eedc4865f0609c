// The sliding trimmed mean, as it is usually written in C++.
// Usage: window multisets|nth_element PRICES SIZE TICKS UNIT
// Fills a window of SIZE from the file of 64-bit prices, times TICKS more, and prints nanoseconds a tick and the sum of the means.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <set>
#include <string_view>
#include <vector>

namespace {

constexpr size_t trim_percent = 20;

int64_t rounded(int64_t sum, int64_t divisor) { return (sum < 0 ? sum - divisor / 2 : sum + divisor / 2) / divisor; }

// The low cut, the kept middle and the high cut. Nodes move between the sets and are used again, so a full window never allocates.
class Multisets {
  using Set = std::multiset<int64_t>;
  Set low, middle, high;
  Set::node_type spare;
  int64_t sum = 0;

  void into_middle(Set::const_iterator where, Set::node_type node) {
    sum += node.value();
    middle.insert(where, std::move(node));
  }

  Set::node_type from_middle(Set::const_iterator which) {
    sum -= *which;
    return middle.extract(which);
  }

 public:
  void add(int64_t price) {
    Set* set = &middle;
    if (!low.empty() && price < *low.rbegin()) set = &low;
    else if (!high.empty() && price > *high.begin()) set = &high;
    else sum += price;

    if (spare) {
      spare.value() = price;
      set->insert(std::move(spare));
    } else {
      set->insert(price);
    }
  }

  void remove(int64_t price) {
    if (price < *middle.begin()) spare = low.extract(low.find(price));
    else if (price > *middle.rbegin()) spare = high.extract(high.find(price));
    else spare = from_middle(middle.find(price));
  }

  int64_t mean(const int64_t*, size_t count, int64_t unit) {
    const size_t cut = count * trim_percent / 100;
    while (low.size() > cut) into_middle(middle.begin(), low.extract(std::prev(low.end())));
    while (high.size() > cut) into_middle(middle.end(), high.extract(high.begin()));
    while (low.size() < cut) low.insert(low.end(), from_middle(middle.begin()));
    while (high.size() < cut) high.insert(high.begin(), from_middle(std::prev(middle.end())));
    return rounded(sum, int64_t(middle.size()) * unit);
  }
};

// Keeps nothing sorted, and selects both cuts from a copy of the window.
class Selection {
  std::vector<int64_t> copy;

 public:
  void add(int64_t) {}
  void remove(int64_t) {}

  int64_t mean(const int64_t* window, size_t count, int64_t unit) {
    const size_t cut = count * trim_percent / 100;
    copy.assign(window, window + count);
    const auto first = copy.begin() + cut, last = copy.end() - cut;
    std::nth_element(copy.begin(), first, copy.end());
    std::nth_element(first, last, copy.end());
    return rounded(std::accumulate(first, last, int64_t{0}), (last - first) * unit);
  }
};

// The window is a stretch of the input itself, so the baselines pay nothing for a queue or for times.
template <class Window>
void measure(const std::vector<int64_t>& prices, size_t size, int64_t unit) {
  Window window;
  for (size_t tick = 0; tick < size; tick++) window.add(prices[tick]);
  window.mean(prices.data(), size, unit);

  int64_t checksum = 0;
  const auto start = std::chrono::steady_clock::now();
  for (size_t tick = size; tick < prices.size(); tick++) {
    window.remove(prices[tick - size]);
    window.add(prices[tick]);
    checksum += window.mean(&prices[tick - size + 1], size, unit);
  }

  const std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("%f %ld\n", elapsed.count() / double(prices.size() - size), checksum);
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 6) return std::fputs("usage: window multisets|nth_element PRICES SIZE TICKS UNIT\n", stderr), 2;
  const size_t size = std::atol(arguments[3]);
  std::vector<int64_t> prices(size + std::atol(arguments[4]));
  FILE* file = std::fopen(arguments[2], "rb");
  if (!file || std::fread(prices.data(), sizeof(int64_t), prices.size(), file) != prices.size()) return std::perror(arguments[2]), 1;

  const auto run = std::string_view(arguments[1]) == "multisets" ? measure<Multisets> : measure<Selection>;
  run(prices, size, std::atol(arguments[5]));
}
