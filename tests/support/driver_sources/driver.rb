# Ruby's Regexp behind the protocol of ../drivers.py.
require "json"

$VERBOSE = nil
$stdout.sync = true
FLAGS = { "i" => Regexp::IGNORECASE, "m" => Regexp::MULTILINE, "x" => Regexp::EXTENDED }

def decoded(field) = [field].pack("H*").force_encoding("UTF-8")

def find(regex, mode, text)
  if mode == "all"
    spans = text.to_enum(:scan, regex).map { $~.offset(0) }
    spans.empty? ? nil : spans
  elsif (match = regex.match(text))
    (0...match.size).map { |group| match.offset(group) if match.begin(group) }
  end
end

def answer(mode, letters, written, *texts)
  pattern, flags = decoded(written), letters.chars.sum { FLAGS[_1] }
  regex = Regexp.new(pattern, flags)
  regex = Regexp.new("\\A(?:#{pattern})", flags) if mode == "match"
  regex = Regexp.new("\\A(?:#{pattern})\\z", flags) if mode == "fullmatch"
  texts.map do |field|
    find(regex, mode, decoded(field))
  rescue StandardError => error
    error.class.name
  end
rescue RegexpError
  nil
end

$stdin.each_line(chomp: true) { |line| puts JSON.generate(answer(*line.split(",", -1))) }
