// RE2. `driven` in real.py has the protocol.

#include <re2/re2.h>

#include <iostream>
#include <sstream>
#include <string>
#include <vector>

static std::string answer(const std::string& line) {
    std::vector<std::string> fields;
    std::istringstream stream(line);
    for (std::string hex; std::getline(stream, hex, ',');) {
        fields.emplace_back();
        for (size_t at = 0; at < hex.size(); at += 2) {
            fields.back() += static_cast<char>(std::stoi(hex.substr(at, 2), nullptr, 16));
        }
    }
    RE2 regex((fields[0].empty() ? "" : "(?" + fields[0] + ")") + fields[1], RE2::Quiet);
    if (regex.error_code() == RE2::ErrorPatternTooLarge) return "?";
    if (!regex.ok()) return "!" + regex.error().substr(0, regex.error().find(':'));
    std::string answers = "=";
    for (size_t at = 2; at < fields.size(); at++) {
        answers += RE2::FullMatch(fields[at], regex) ? '1' : '0';
        answers += RE2::PartialMatch(fields[at], regex) ? '1' : '0';
    }
    return answers;
}

int main() {
    std::cout << "ready" << std::endl;
    for (std::string line; std::getline(std::cin, line);) std::cout << answer(line) << std::endl;
}
