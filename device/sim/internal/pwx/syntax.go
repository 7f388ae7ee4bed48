package pwx

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	topSpeed     = 37 // rev/s; the lowest of the manual's three figures
	steepestRamp = 99.99
	farthest     = 32_000_000 // steps
	noAddress    = -1
)

// timing tells when a command from the line is carried out.
type timing int

const (
	buffered  timing = iota // after a pause, delay, trigger, loop or sequence
	report                  // at once, but not in a pause
	immediate               // at once, but not between L and N
	urgent                  // at once, even between L and N
)

// argument tells whether a command takes the text after its name.
type argument func(text string) bool

var numeral = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)

func none(text string) bool { return text == "" }

func sign(text string) bool { return text == "" || text == "+" || text == "-" }

// number takes a sign only where the range has negative values.
func number(low, high float64, decimals int) argument {
	return func(text string) bool {
		if !numeral.MatchString(text) || low >= 0 && strings.ContainsAny(text, "+-") {
			return false
		}
		_, fraction, pointed := strings.Cut(text, ".")
		value, err := strconv.ParseFloat(text, 64)
		return err == nil && value >= low && value <= high && len(fraction) <= decimals && (decimals > 0 || !pointed)
	}
}

func whole(low, high float64) argument { return number(low, high, 0) }

var (
	speed      = number(0.001, topSpeed, 3)
	hundredths = number(0.01, 99.99, 2)
	onOff      = whole(0, 1)
	trigger    = whole(1, triggerCount)
	sequence   = whole(0, sequenceCount-1)
	output     = regexp.MustCompile(`^[1-3][01]$`).MatchString
)

var grammar = map[string]struct {
	timing timing
	takes  argument
}{
	"A":    {buffered, hundredths},
	"AC":   {immediate, hundredths},
	"C":    {immediate, none},
	"CA":   {buffered, hundredths},
	"CO":   {buffered, output},
	"CTM":  {buffered, hundredths},
	"CTR":  {buffered, trigger},
	"CV":   {buffered, number(0, topSpeed, 3)},
	"D":    {buffered, whole(-farthest, farthest)},
	"DC":   {buffered, number(0, 999, 2)},
	"DD":   {buffered, onOff},
	"DS":   {buffered, whole(1, farthest)},
	"E":    {urgent, none},
	"F":    {urgent, none},
	"G":    {buffered, none},
	"GH":   {buffered, number(0.01, 50, 2)},
	"H":    {buffered, sign},
	"IF":   {buffered, trigger},
	"K":    {urgent, none},
	"L":    {buffered, whole(1, 64000)},
	"LD":   {buffered, whole(0, 3)},
	"MC":   {buffered, none},
	"MPA":  {buffered, none},
	"MPI":  {buffered, none},
	"N":    {buffered, none},
	"O":    {buffered, output},
	"OSB":  {buffered, whole(0, 3)},
	"PR":   {report, none},
	"PS":   {buffered, none},
	"PZ":   {buffered, none},
	"RA":   {immediate, whole(1, 4)}, // RA2 tells of a pause, so it must answer in one
	"RB":   {report, none},
	"RC":   {report, none},
	"RM":   {report, none},
	"RS":   {buffered, whole(1, 2)},
	"RV":   {report, none},
	"S":    {immediate, none},
	"SCA":  {buffered, onOff},
	"SN":   {buffered, whole(0, 500)},
	"SSA":  {buffered, onOff},
	"ST":   {buffered, onOff},
	"SZ":   {buffered, whole(0, 2)},
	"T":    {buffered, hundredths},
	"TEST": {buffered, none},
	"TR":   {buffered, trigger},
	"TS":   {buffered, whole(1, farthest)},
	"U":    {report, none},
	"V":    {buffered, speed},
	"VC":   {immediate, speed},
	"VS":   {buffered, speed},
	"WV":   {buffered, whole(0, 4)},
	"XC":   {report, sequence},
	"XD":   {immediate, sequence},
	"XP":   {buffered, whole(0, noSequence)},
	"XR":   {buffered, sequence},
	"XT":   {buffered, func(text string) bool { return none(text) || sequence(text) }},
	"XU":   {report, sequence},
	"Y":    {immediate, none},
	"Z":    {urgent, none},
}

// command is a legal command without its address. The zero value is none.
type command struct {
	name, argument string
	value          float64
	timing         timing
}

func parse(text string) (command, error) {
	rest := strings.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	name := text[:len(text)-len(rest)]
	rule, known := grammar[name]
	switch {
	case !known:
		return command{}, fmt.Errorf("there is no command %q", text)
	case !rule.takes(rest):
		return command{}, fmt.Errorf("%s does not take %q; see the manual for its range", name, rest)
	}
	value, _ := strconv.ParseFloat(rest, 64) // 0 where there is no number
	return command{name, rest, value, rule.timing}, nil
}

func (c command) digit() int { return int(c.value) }

func (c command) answers() bool { return c.timing == report || c.name == "RA" || c.name == "PZ" }

func splitAddress(word string) (address int, text string) {
	if len(word) > 1 && word[0] >= '0' && word[0] <= '0'+lastAddress {
		return int(word[0] - '0'), word[1:]
	}
	return noAddress, word
}
