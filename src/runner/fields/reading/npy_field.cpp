// NumPy's .npy format, versions 1 to 3.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "fields/reading/raw_field.hpp"
#include "storage/hdf5_handles.hpp"

namespace {

std::uint64_t unsigned_at(const char *bytes, size_t size, bool big_endian) {
  std::uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) {
    value = value << 8U | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);
  }
  return value;
}

template <class Real, class Bits>
double real_of(Bits bits) {
  Real value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

double half_of(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  const double size = exponent == 31  ? (fraction == 0 ? HUGE_VAL : NAN)
                      : exponent == 0 ? std::ldexp(fraction, -24)
                                      : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15U != 0 ? -size : size;
}

double number_of(std::uint64_t bits, char kind, size_t size) {
  if (kind == 'f') {
    return size == 8   ? real_of<double>(bits)
           : size == 4 ? real_of<float>(static_cast<std::uint32_t>(bits))
                       : half_of(bits);
  }
  const std::uint64_t sign = std::uint64_t{1} << (8 * size - 1);
  if (kind != 'i' || (bits & sign) == 0) return static_cast<double>(bits);
  return -static_cast<double>(sign - (bits ^ sign));
}

// A long double is the x87's 80 bits and padding, or IEEE's 128 bits. The file does not say which.
class LongDouble {
 public:
  LongDouble(const char *bytes, size_t size, bool big_endian) {
    std::array<char, 16> rising{};
    for (size_t i = 0; i < size; ++i) rising[i] = bytes[big_endian ? size - 1 - i : i];
    low_ = unsigned_at(rising.data(), 8, false);
    high_ = unsigned_at(rising.data() + 8, 8, false);
  }

  // The x87 writes its leading bit out, which is set unless the exponent is 0.
  bool may_be_x87() const { return (low_ >> 63U != 0) == ((high_ & kExponent) != 0); }
  double x87() const {
    return compose(high_, std::ldexp(static_cast<double>(low_), -63), low_ << 1U == 0);
  }
  double quad() const {
    const std::uint64_t fraction = high_ << 16U | low_ >> 48U;
    return compose(high_ >> 48U, 1 + std::ldexp(static_cast<double>(fraction), -64), fraction == 0);
  }

 private:
  static constexpr std::uint64_t kExponent = 0x7fff;

  static double compose(std::uint64_t top, double mantissa, bool whole) {
    constexpr int kBias = 16383;
    const double size = (top & kExponent) == kExponent
                            ? (whole ? HUGE_VAL : NAN)
                            : std::ldexp(mantissa, static_cast<int>(top & kExponent) - kBias);
    return (top & (kExponent + 1)) != 0 ? -size : size;
  }

  std::uint64_t low_, high_;
};

void read_long_doubles(const char *bytes, size_t size, bool big_endian, Values &values) {
  const auto at = [&](size_t i) { return LongDouble(bytes + i * size, size, big_endian); };
  bool x87 = true;
  bool blank = true;  // round numbers in 128 bits are the x87's zeros
  bool quad = size == 16;
  for (size_t i = 0; i < values.size(); ++i) {
    x87 &= at(i).may_be_x87();
    blank &= at(i).x87() == 0;
    quad &= std::isfinite(at(i).quad());
  }
  x87 = size < 16 || (x87 && !(blank && quad));
  for (size_t i = 0; i < values.size(); ++i) values[i] = x87 ? at(i).x87() : at(i).quad();
}

class Header {
 public:
  Header(std::string_view text, const Reading &reading) : text_(text), reading_(reading) {}

  [[noreturn]] void refuse() const {
    reading_.refuse("its .npy header is damaged; save it again with numpy.save");
  }

  // The text from a key's value on.
  std::string_view value(const std::string &key) const {
    const size_t colon =
        text_.find(':', std::min(text_.find("'" + key + "'"), text_.find('"' + key + '"')));
    if (colon == kNone || trim(text_.substr(colon + 1)).empty()) refuse();
    return trim(text_.substr(colon + 1));
  }

  std::string_view type() const {
    const std::string_view rest = value("descr");
    if (rest[0] == '[') reading_.refuse("it holds records; save one array of real numbers");
    return rest.substr(1, rest.find(rest[0], 1) - 1);
  }

  bool fortran_order() const {
    const std::string_view rest = value("fortran_order");
    if (rest.substr(0, 4) != "True" && rest.substr(0, 5) != "False") refuse();
    return rest[0] == 'T';
  }

  Shape shape() const {
    std::string_view rest = value("shape");
    if (rest[0] != '(') refuse();
    Shape sides;
    for (rest.remove_prefix(1); (rest = trim(rest)).substr(0, 1) != ")";) {
      const auto [end, error] =
          std::from_chars(rest.data(), rest.data() + rest.size(), sides.emplace_back());
      if (error != std::errc() || sides.size() > 32) refuse();
      rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of("L, ", end - rest.data())));
    }
    return sides;
  }

 private:
  std::string_view text_;
  const Reading &reading_;
};

}  // namespace

RawField read_npy(const std::string &bytes, const Reading &reading) {
  const auto cut_short = [&] { reading.refuse("it is cut short; get a whole copy"); };
  if (bytes.size() < 12) cut_short();
  if (bytes[6] < 1 || bytes[6] > 3)
    reading.refuse("its version of .npy is unknown; save it as HDF5");
  const size_t start = bytes[6] == 1 ? 10 : 12;
  const size_t length = unsigned_at(&bytes[8], start - 8, false);
  if (length > bytes.size() - start) cut_short();
  const Header header(std::string_view(bytes).substr(start, length), reading);

  const std::string_view type = header.type();
  constexpr std::string_view kKinds[] = {"f2", "f4", "f8", "f12", "f16", "i1", "i2",
                                         "i4", "i8", "u1", "u2",  "u4",  "u8", "b1"};
  if (type.find_first_of("<>|") != 0 ||
      std::count(std::begin(kKinds), std::end(kKinds), type.substr(1)) == 0) {
    reading.refuse("its dtype " + in_quotes(type) +
                   (type.find('c') == 1 ? " is complex" : " is not a plain real type") +
                   "; save float64");
  }
  Shape shape = header.shape();
  check_size(shape, reading.request.path);
  const size_t size = std::stoul(std::string(type.substr(2)));
  const size_t held = bytes.size() - start - length;
  if (product(shape) == 0) reading.refuse("its array is empty");
  if (held < size * product(shape)) cut_short();
  if (held > size * product(shape))
    reading.refuse("it holds more than its header's one array; save one to a file");

  const bool reversed = header.fortran_order();
  if (reversed) std::reverse(shape.begin(), shape.end());
  RawField field{{}, Values(product(shape))};
  for (const size_t side : shape) field.dimensions.push_back({"", side, {}});
  const char *next = bytes.data() + start + length;
  if (size > 8) {
    read_long_doubles(next, size, type[0] == '>', field.values);
  } else {
    for (double &value : field.values) {
      value = number_of(unsigned_at(next, size, type[0] == '>'), type[1], size);
      next += size;
    }
  }
  if (!reversed) return field;
  Shape order(shape.size());
  std::iota(order.rbegin(), order.rend(), 0);
  return transposed(field, order);
}
