// A price-time order book of std::map, std::list and std::unordered_map.
// Usage: book COMMANDS RESTING TICK mean|latency
// Runs the first RESTING commands of the file to fill the book and times the rest. Prints nanoseconds a command and a checksum of
// the events; for latency, where each command is timed alone, also the 50th, 99th and 99.9th percentiles.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <list>
#include <map>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace {

enum class Action : uint8_t { submit, cancel, replace, immediate };

struct Command {
  int64_t id, price;
  int32_t quantity, account;
  Action action;
  uint8_t sells;
};

class Book {
 public:
  uint64_t checksum = 0;

  Book(int64_t tick, size_t capacity) : tick_(tick) { orders_.reserve(capacity); }

  void apply(const Command& command) {
    if (command.action == Action::submit || command.action == Action::immediate) {
      submit(command);
      return;
    }
    auto found = orders_.find(command.id);
    if (found == orders_.end() || found->second.order->account != command.account) {
      report(command.id, 0, 0);
    } else if (command.action == Action::cancel) {
      report(command.id, found->second.order->quantity, price_of(found->second));
      unlink(found->second);
      orders_.erase(found);
    } else {
      replace(found, command);
    }
  }

 private:
  struct Order {
    int64_t id;
    int32_t quantity, account;
  };

  struct Level {
    std::list<Order> queue;
    int64_t quantity = 0;
  };

  // Bids are keyed by the negated price, so the best level of either side is its first.
  using Side = std::map<int64_t, Level>;

  // With both iterators at hand, a cancel searches neither the map nor the list.
  struct Place {
    Side::iterator level;
    std::list<Order>::iterator order;
    bool sells;
  };

  using Orders = std::unordered_map<int64_t, Place>;

  int64_t tick_;
  Side sides_[2];
  Orders orders_;

  static int64_t price_of(const Place& place) { return place.sells ? place.level->first : -place.level->first; }

  bool is_sound(const Command& command) const { return command.quantity > 0 && command.price > 0 && command.price % tick_ == 0; }

  void report(int64_t id, int64_t quantity, int64_t price) { checksum = checksum * 31 + id + quantity + price; }

  void submit(const Command& command) {
    auto [entry, is_new] = is_sound(command) ? orders_.try_emplace(command.id) : std::pair(orders_.end(), false);
    if (is_new) {
      report(command.id, command.quantity, command.price);
      enter(entry, command);
    } else {
      report(command.id, 0, 0);
    }
  }

  void replace(Orders::iterator entry, const Command& command) {
    Place& place = entry->second;
    if (!is_sound(command) || command.sells != place.sells) {
      report(command.id, 0, 0);
      return;
    }
    report(command.id, command.quantity, command.price);
    if (command.price == price_of(place) && command.quantity <= place.order->quantity) {
      place.level->second.quantity -= place.order->quantity - command.quantity;
      place.order->quantity = command.quantity;
    } else {
      unlink(place);
      enter(entry, command);
    }
  }

  void enter(Orders::iterator entry, const Command& command) {
    const int64_t key = command.sells ? command.price : -command.price;
    int32_t left = command.quantity;
    for (Side& other = sides_[!command.sells]; left > 0 && !other.empty() && other.begin()->first <= -key;) {
      Place best{other.begin(), other.begin()->second.queue.begin(), !command.sells};
      const int32_t fill = std::min(left, best.order->quantity);
      report(command.id, fill, price_of(best) + best.order->id);
      left -= fill;
      best.level->second.quantity -= fill;
      if ((best.order->quantity -= fill) == 0) {
        orders_.erase(best.order->id);
        unlink(best);
      }
    }
    if (left == 0 || command.action == Action::immediate) {
      if (left > 0) report(command.id, left, command.price);
      orders_.erase(entry);
      return;
    }
    auto level = sides_[command.sells].try_emplace(key).first;
    auto& queue = level->second.queue;
    level->second.quantity += left;
    entry->second = {level, queue.insert(queue.end(), {command.id, left, command.account}), command.sells != 0};
  }

  void unlink(const Place& place) {
    Level& level = place.level->second;
    level.quantity -= place.order->quantity;
    level.queue.erase(place.order);
    if (level.queue.empty()) sides_[place.sells].erase(place.level);
  }
};

std::vector<Command> read(const char* path) {
  std::vector<Command> commands;
  std::FILE* file = std::fopen(path, "rb");
  for (Command command; file && std::fread(&command, sizeof command, 1, file) == 1;) commands.push_back(command);
  return commands;
}

int64_t now() { return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }

}  // namespace

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const auto commands = read(argv[1]);
  const size_t resting = std::atol(argv[2]);
  if (commands.size() <= resting) return 1;

  Book book(std::atol(argv[3]), 2 * resting);
  for (size_t at = 0; at < resting; at++) book.apply(commands[at]);

  std::vector<int64_t> times(std::string_view(argv[4]) == "latency" ? commands.size() - resting : 0);
  const int64_t start = now();
  if (times.empty()) {
    for (size_t at = resting; at < commands.size(); at++) book.apply(commands[at]);
  }
  for (size_t at = 0; at < times.size(); at++) {
    const int64_t before = now();
    book.apply(commands[resting + at]);
    times[at] = now() - before;
  }

  std::printf("%f %ld", double(now() - start) / double(commands.size() - resting), int64_t(book.checksum));
  std::sort(times.begin(), times.end());
  for (size_t per_mille : {500, 990, 999}) {
    if (!times.empty()) std::printf(" %ld", times[times.size() * per_mille / 1000]);
  }
  std::puts("");
}
