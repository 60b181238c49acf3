// wavekin-run: the command line.
#include <algorithm>
#include <iostream>

#include "run/converge.hpp"

namespace {

constexpr const char *kHelp =
    R"(usage: wavekin-run CASE --output FILE.h5 [--set name=value]... [--resume | --overwrite] [--converge]

Runs the case file CASE, which holds name = value lines, and saves snapshots in HDF5.
Under mpirun the ranks share the work.

  -o, --output FILE   where to save
  --set name=value    add to the case, or replace one of its lines
  --resume            continue FILE from where it stopped, or start it if there is none
  --overwrite         replace FILE if it exists
  --converge          repeat the case on coarser grids, and estimate its errors; --output is optional
  --list-options      list every name that a case may hold
  --version, --help

Exit status: 0 finished, 1 the run or the writing failed, 2 bad input, 128 + N stopped by signal N.
)";

std::string option_list() {
  std::string text = "Keys of the run:\n";
  for (const CaseKey &key : case_keys()) {
    text += std::string("\n  ") + key.name + (*key.initial != 0 ? " = " : "") + key.initial +
            "\n      " + key.meaning + "\n";
  }
  text += "\nOptions of the library:\n";
  for (int i = 0; wk_option_info(i, "name") != nullptr; ++i) {
    text += std::string("\n  ") + wk_option_info(i, "name") + " = " + wk_option_info(i, "default") +
            "\n      " + wk_option_info(i, "meaning") + "\n      " + wk_option_info(i, "type") +
            ": " + wk_option_info(i, "range") + "\n";
  }
  return text;
}

struct Command {
  std::string reply;  // if there is one, nothing is run
  std::string case_path;
  std::vector<Entry> overrides;
  Destination destination;
  bool converge = false;
};

[[noreturn]] void misuse(const std::string &cause) {
  throw Failure(cause + "; see wavekin-run --help");
}

void set_once(std::string &slot, const std::string &value, const std::string &what) {
  if (!slot.empty()) misuse("give one " + what + ", not both " + slot + " and " + value);
  slot = value;
}

// Splits --name=value into two arguments.
std::vector<std::string> split_arguments(int argc, char **argv) {
  std::vector<std::string> words;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const size_t equals = word.rfind("--", 0) == 0 ? word.find('=') : std::string::npos;
    words.push_back(word.substr(0, equals));
    if (equals != std::string::npos) words.push_back(word.substr(equals + 1));
  }
  return words;
}

Command parse_command(const std::vector<std::string> &words) {
  Command command;
  std::string mode;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string &word = words[i];
    const auto value = [&] {
      if (++i == words.size() || words[i].rfind("--", 0) == 0) misuse(word + " needs a value");
      return words[i];
    };
    if (word == "--help" || word == "-h") return {kHelp, {}, {}, {}};
    if (word == "--version") return {std::string("wavekin-run ") + wk_version() + "\n", {}, {}, {}};
    if (word == "--list-options") return {option_list(), {}, {}, {}};
    if (word == "--output" || word == "-o") {
      set_once(command.destination.path, value(), "output file");
    } else if (word == "--converge") {
      command.converge = true;
    } else if (word == "--set") {
      command.overrides.push_back(parse_entry(value(), "--set"));
    } else if (word == "--resume" || word == "--overwrite") {
      if (word != mode) set_once(mode, word, "flag for an existing file");
      command.destination.if_exists =
          word == "--resume" ? Destination::kResume : Destination::kOverwrite;
    } else if (word.rfind('-', 0) == 0) {
      misuse("unknown flag " + word);
    } else {
      set_once(command.case_path, word, "case file");
    }
  }
  if (command.case_path.empty()) misuse("no case file given");
  if (command.destination.path.empty() && !command.converge)
    misuse("no output file given: add --output FILE.h5");
  return command;
}

int run_command(int argc, char **argv, const Processes &processes) try {
  const Command command = parse_command(split_arguments(argc, argv));
  if (!command.reply.empty()) {
    if (processes.first()) std::cout << command.reply;
    return kSuccess;
  }
  std::string bytes;
  processes.on_first([&] { bytes = read_case_file(command.case_path); });
  processes.share(bytes);
  const std::vector<Entry> entries = split_entries(bytes, command.case_path);
  const auto make_case = [&](const std::vector<Entry> &counts) {
    std::vector<Entry> overrides = counts;
    std::copy_if(command.overrides.begin(), command.overrides.end(), std::back_inserter(overrides),
                 [&](const Entry &entry) {
                   return std::none_of(counts.begin(), counts.end(), [&](const Entry &count) {
                     return count.name == entry.name;
                   });
                 });
    return Case(entries, overrides, command.case_path);
  };
  if (command.converge) {
    study_convergence(make_case, command.destination, processes);
  } else {
    run_case(make_case({}), command.destination, processes);
  }
  return kSuccess;
} catch (const Failure &failure) {
  if (processes.first()) std::cerr << "wavekin-run: " << failure.what() << "\n";
  return failure.exit_code;
} catch (const std::exception &error) {
  std::cerr << "wavekin-run: " << error.what() << "\n";
  processes.abort_others();
  return kRunFailed;
}

}  // namespace

int main(int argc, char **argv) try {
  return run_command(argc, argv, Processes());
} catch (const std::exception &error) {
  std::cerr << "wavekin-run: " << error.what() << "\n";
  return kBadInput;
}
