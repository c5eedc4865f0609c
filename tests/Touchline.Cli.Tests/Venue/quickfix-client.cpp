// Members on QuickFIX (C++). It prints every application message that comes back, other than market data.
// Usage: quickfix-client PORT DICTIONARY PASSWORD exhibit-c ADJUST_CONTRACT REJECT_CONTRACT
//          plays example 5 of Exhibit C of Nadex's post-only filing
//        quickfix-client PORT DICTIONARY PASSWORD book CONTRACT DEPTH
//          trades at random, and prints the whole book and its top levels as rebuilt from market data
#include <quickfix/Application.h>
#include <quickfix/MessageStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>

#include <algorithm>
#include <condition_variable>
#include <iostream>
#include <map>
#include <mutex>
#include <random>
#include <sstream>

namespace {

using Fields = std::vector<std::pair<int, std::string>>;
const std::vector<std::string> kMembers{"MM1", "MM2", "A", "B"};

FIX::SessionID SessionOf(const std::string& member) { return {"FIX.4.4", member, "TOUCHLINE"}; }

class Members : public FIX::NullApplication {
 public:
  explicit Members(std::string password) : password_(std::move(password)) {}

  // Sends a message, and waits until the venue has answered it and said all that came before.
  void Send(const std::string& member, const std::string& type, const Fields& fields, FIX::Message message = {}) {
    Post(member, type, fields, message);
    const auto marker = "marker" + std::to_string(++count_);
    Post(member, "BB", {{909, marker}}, {});
    Await([&] { return last_marker_ == marker; });
  }

  void Order(const std::string& member, const std::string& contract, const char* side, const char* size, const char* price) {
    Fields fields{{11, std::to_string(++count_)}, {55, contract}, {54, side}, {38, size}, {40, "2"}, {44, price}, {60, "20200106-15:00:00"}};
    if (member == "MM2") fields.emplace_back(18, "6");
    Send(member, "D", fields);
  }

  void PrintBooks() {
    std::lock_guard<std::mutex> lock(mutex_);
    for (const auto& level : levels_) std::cout << "level " << level.first << ' ' << level.second << '\n';
    std::cout << "traded " << traded_ << '\n';
  }

  void AwaitLoggedOn(std::size_t count) { Await([&] { return logged_on_.size() == count; }); }

 private:
  static void Post(const std::string& member, const std::string& type, const Fields& fields, FIX::Message message) {
    message.getHeader().setField(35, type);
    for (const auto& field : fields) message.setField(field.first, field.second);
    FIX::Session::sendToTarget(message, SessionOf(member));
  }

  template <typename Condition>
  void Await(Condition condition) {
    std::unique_lock<std::mutex> lock(mutex_);
    if (!changed_.wait_for(lock, std::chrono::minutes(2), condition)) throw std::runtime_error("the venue did not answer");
  }

  template <typename Change>
  void Update(Change change) {
    std::lock_guard<std::mutex> lock(mutex_);
    change();
    changed_.notify_all();
  }

  void onLogon(const FIX::SessionID& session) override { Update([&] { logged_on_.insert(session); }); }
  void onLogout(const FIX::SessionID& session) override { Update([&] { logged_on_.erase(session); }); }

  void toAdmin(FIX::Message& message, const FIX::SessionID&) override {
    const auto& type = message.getHeader().getField(35);
    if (type == "A") message.setField(554, password_);
    if (type == "3") std::cerr << "rejected a message of the venue's: " << message << '\n';
  }

  void fromApp(const FIX::Message& message, const FIX::SessionID&) noexcept override {
    auto text = message.toString();
    std::replace(text.begin(), text.end(), '\x01', '|');
    Update([&] {
      if (message.isSetField(909)) last_marker_ = message.getField(909);
      else if (message.isSetField(268)) ApplyMarketData(message);
      else std::cout << text << '\n';
    });
  }

  // A change that does not fit the book so far is a fault, even if the book comes out right.
  void ApplyMarketData(const FIX::Message& message) {
    for (std::size_t at = 1; at <= message.groupCount(268); at++) {
      const auto& entry = message.getGroupRef(at, 268);
      const auto action = entry.isSetField(279) ? entry.getField(279) : "0";
      const auto key = message.getField(262) + ' ' + entry.getField(269) + ' ' + entry.getField(270);
      if (entry.getField(269) == "2") {
        traded_ += entry.isSetField(271) && message.getField(262) == "whole" ? std::stol(entry.getField(271)) : 0;
        continue;
      }
      if (levels_.erase(key) != (action == "0" ? 0 : 1)) std::cerr << "action " << action << " does not fit level " << key << '\n';
      if (action != "2") levels_[key] = entry.getField(271) + ' ' + entry.getField(346);
    }
  }

  std::string password_, last_marker_;
  std::set<FIX::SessionID> logged_on_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::string, std::string> levels_;
  long traded_ = 0;
  int count_ = 0;
};

FIX::Message QuoteOfMM1(const std::string& contract) {
  FIX::Group entry(295, 299, FIX::message_order(299, 55, 132, 133, 134, 135, 0)), set(296, 302, FIX::message_order(302, 304, 295, 0));
  for (const auto& field : Fields{{299, "e"}, {55, contract}, {132, "46"}, {133, "48"}, {134, "100"}, {135, "100"}}) {
    entry.setField(field.first, field.second);
  }
  set.setField(302, "1");
  set.setField(304, "1");
  set.addGroup(entry);
  FIX::Message quote;
  quote.addGroup(set);
  return quote;
}

void PlayExhibitC(Members& members, const std::string& adjusted, const std::string& rejected) {
  members.AwaitLoggedOn(4);
  for (const auto& contract : {adjusted, rejected}) {
    members.Order("MM2", contract, "1", "200", "50");
    members.Order("MM2", contract, "2", "200", "52");
    members.Order("A", contract, "1", "1", "50");
    members.Order("A", contract, "2", "1", "52");
    members.Order("B", contract, "1", "1", "48");
  }

  for (const auto* member : {"A", "B"}) FIX::Session::lookupSession(SessionOf(member))->logout();
  members.AwaitLoggedOn(2);
  members.Send("MM1", "i", {{117, "adjust"}, {9001, "A"}}, QuoteOfMM1(adjusted));
  members.Send("MM1", "i", {{117, "reject"}, {9001, "R"}}, QuoteOfMM1(rejected));

  for (const auto* member : {"A", "B"}) FIX::Session::lookupSession(SessionOf(member))->logon();
  members.AwaitLoggedOn(4);
  for (const auto& member : kMembers) members.Send(member, "AF", {{584, "book"}, {585, "7"}});
}

void Subscribe(Members& members, const std::string& id, const std::string& contract, const std::string& depth) {
  FIX::Message request;
  FIX::Group type(267, 269), symbol(146, 55);
  for (const auto* each : {"0", "1", "2"}) {
    type.setField(269, each);
    request.addGroup(type);
  }
  symbol.setField(55, contract);
  request.addGroup(symbol);
  members.Send("A", "V", {{262, id}, {263, "1"}, {264, depth}, {265, "1"}}, request);
}

void TradeAtRandom(Members& members, const std::string& contract, const std::string& depth) {
  members.AwaitLoggedOn(4);
  std::mt19937 random(7);
  Subscribe(members, "whole", contract, "0");
  for (int id = 0; id < 200; id++) {
    if (id == 40) Subscribe(members, "top", contract, depth);

    // An order's member and side follow from its number, so that a later request can name them.
    const int target = id > 20 && random() % 3 == 0 ? id - 1 - random() % 20 : id;
    const bool buys = target / 2 % 2 == 0, cancels = target != id && random() % 2 == 0;
    const auto price = std::to_string(buys ? 38 + random() % 15 : 48 + random() % 15);
    Fields fields{{11, "r" + std::to_string(id)}, {55, contract}, {54, buys ? "1" : "2"}, {38, std::to_string(1 + random() % 9)}, {60, "20200106-15:00:00"}};
    if (target != id) fields.emplace_back(41, "r" + std::to_string(target));
    if (!cancels) fields.insert(fields.end(), {{40, "2"}, {44, price}});
    members.Send(target % 2 == 0 ? "A" : "B", cancels ? "F" : target != id ? "G" : "D", fields);
  }

  members.Order("MM2", contract, "1", "7", "45");
  members.Send("A", "AF", {{584, "last"}, {585, "7"}});
  members.PrintBooks();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 7) return 2;
  std::stringstream text;
  text << "[DEFAULT]\nConnectionType=initiator\nBeginString=FIX.4.4\nTargetCompID=TOUCHLINE\nHeartBtInt=30\nReconnectInterval=1\nSocketNodelay=Y\n"
       << "LogonTimeout=120\nLogoutTimeout=120\nStartTime=00:00:00\nEndTime=00:00:00\nSocketConnectHost=127.0.0.1\n"
       << "SocketConnectPort=" << argv[1] << "\nDataDictionary=" << argv[2] << '\n';
  for (const auto& member : kMembers) text << "[SESSION]\nSenderCompID=" << member << '\n';

  Members members(argv[3]);
  FIX::MemoryStoreFactory stores;
  FIX::SocketInitiator initiator(members, stores, FIX::SessionSettings(text));
  initiator.start();
  (std::string(argv[4]) == "book" ? TradeAtRandom : PlayExhibitC)(members, argv[5], argv[6]);
  initiator.stop(true);
}
