// What the core has to tell the user. R gives each the class "armals_<kind>".
#ifndef ARMALS_CORE_CONDITION_H_
#define ARMALS_CORE_CONDITION_H_

#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace armals {

inline std::string number_text(double value, int digits = 7) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  return text.data();
}

struct Warning {
  std::string kind;
  std::string message;
};

class Error : public std::runtime_error {
 public:
  Error(const char* kind, const std::string& message)
      : std::runtime_error(message), kind_(kind) {}
  const char* kind() const { return kind_; }

 private:
  const char* kind_;
};

}  // namespace armals

#endif  // ARMALS_CORE_CONDITION_H_
