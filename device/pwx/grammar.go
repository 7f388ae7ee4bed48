package pwx

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// operand is what may follow a command's name. The zero value is nothing.
type operand struct {
	low, high float64
	decimals  int
	// words, if not nil, holds the only texts that are allowed, with their meaning.
	words map[string]string
}

var (
	speedOperand    = operand{low: 0.001, high: 37, decimals: 3}
	hundredths      = operand{low: 0.01, high: 99.99, decimals: 2}
	stepsOperand    = operand{low: 1, high: farthest}
	triggerOperand  = operand{low: 1, high: 5}
	sequenceOperand = operand{high: sequenceCount - 1}
	outputOperand   = operand{words: map[string]string{"10": "1 off", "11": "1 on", "20": "2 off", "21": "2 on", "30": "3 off", "31": "3 on"}}

	numeral = regexp.MustCompile(`^[+-]?(?:\d+|\d+\.(\d*)|\.(\d+))$`)
)

// counted is an operand of whole numbers that each have a meaning.
func counted(first int, meanings ...string) operand {
	o := operand{words: map[string]string{}}
	for i, meaning := range meanings {
		o.words[strconv.Itoa(first+i)] = meaning
	}
	return o
}

// rule is a command's operand, and what it does. The operand's meaning takes the place of the %s.
type rule struct {
	operand
	says string
}

var grammar = map[string]rule{
	"A":    {hundredths, "Sets the acceleration to %s rev/s²"},
	"AC":   {hundredths, "Changes the running move's acceleration to %s rev/s² at once"},
	"C":    {says: "Continues after a pause"},
	"CA":   {hundredths, "In the continuous move, changes the acceleration to %s rev/s²"},
	"CO":   {outputOperand, "In the continuous move, switches output %s"},
	"CTM":  {hundredths, "In the continuous move, holds the speed for %s s"},
	"CTR":  {triggerOperand, "In the continuous move, holds the speed until trigger %s"},
	"CV":   {operand{high: 37, decimals: 3}, "In the continuous move, changes the speed to %s rev/s"},
	"D":    {operand{low: -farthest, high: farthest}, "Sets the distance, or the target, to %s steps"},
	"DC":   {operand{low: 0.01, high: 999, decimals: 2}, "Sets the deceleration to %s rev/s²"},
	"DD":   {counted(0, "Switches the done message on", "Switches the done message off"), "%s"},
	"DS":   {stepsOperand, "Takes the last %s steps at the second speed"},
	"E":    {says: "Lets the drive listen again"},
	"F":    {says: "Makes the drive deaf until E"},
	"G":    {says: "Starts the move"},
	"GH":   {operand{low: 0.01, high: 37, decimals: 2}, "Searches the home sensor at %s rev/s"},
	"H":    {operand{words: map[string]string{"": "Turns the direction the other way", "+": "Turns the direction positive", "-": "Turns the direction negative"}}, "%s"},
	"IF":   {triggerOperand, "Skips the next command unless trigger %s is active"},
	"K":    {says: "Stops without a ramp, and ends the sequence"},
	"L":    {operand{low: 1, high: 64000}, "Starts a loop of %s passes"},
	"LD":   {counted(0, "Heeds both limit switches", "Ignores the positive limit switch", "Ignores the negative limit switch", "Ignores both limit switches"), "%s"},
	"MC":   {says: "Makes moves continuous"},
	"MPA":  {says: "Makes moves go to a position"},
	"MPI":  {says: "Makes moves go by a distance"},
	"N":    {says: "Ends the loop"},
	"O":    {outputOperand, "Switches output %s"},
	"OSB":  {counted(0, "level 0, positive edge", "level 1, positive edge", "level 0, negative edge", "level 1, negative edge"), "Sets the home sensor to %s"},
	"PR":   {says: "Asks for the position"},
	"PS":   {says: "Pauses until C"},
	"PZ":   {says: "Makes this position zero"},
	"RA":   {counted(1, "the limit, home and trigger inputs", "the activity", "the sequence inputs", "the resolution and the waveform"), "Asks for %s"},
	"RB":   {says: "Asks for the running parameters"},
	"RC":   {says: "Asks for the position in hex"},
	"RM":   {says: "Asks for the move mode"},
	"RS":   {counted(1, "Lets trigger 1 stop the next move", "No longer lets trigger 1 stop the next move"), "%s"},
	"RV":   {says: "Asks for the software's revision"},
	"S":    {says: "Brakes, and ends the loop or the sequence"},
	"SCA":  {counted(0, "Holds the motor at rest with full current", "Holds the motor at rest with half current"), "%s"},
	"SN":   {operand{high: 500}, "Debounces the sequence inputs for %s × 10 ms"},
	"SSA":  {counted(0, "Switches the echo on", "Switches the echo off"), "%s"},
	"ST":   {counted(0, "Switches the motor's current on", "Switches the motor's current off"), "%s"},
	"SZ":   {counted(0, "25600", "25400", "20000"), "Sets the resolution to %s steps a turn"},
	"T":    {hundredths, "Waits %s s"},
	"TEST": {says: "Turns the motor without end, and ignores the limit switches"},
	"TR":   {triggerOperand, "Waits for trigger %s"},
	"TS":   {stepsOperand, "Lets the next move end %s steps after trigger 1"},
	"U":    {says: "Asks for all sequences"},
	"V":    {speedOperand, "Sets the speed to %s rev/s"},
	"VC":   {speedOperand, "Changes the running move's speed to %s rev/s at once"},
	"VS":   {speedOperand, "Sets the second speed to %s rev/s"},
	"WV":   {counted(0, "no", "+2 %", "-2 %", "+4 %", "-4 %"), "Gives the current %s third harmonic"},
	"XC":   {sequenceOperand, "Asks for the checksum of sequence %s"},
	"XD":   {sequenceOperand, "Starts the definition of sequence %s"},
	"XP":   {counted(0, "sequence 0", "sequence 1", "sequence 2", "sequence 3", "sequence 4", "sequence 5", "sequence 6", "sequence 7", "no sequence"), "Chooses %s for the power-up"},
	"XR":   {sequenceOperand, "Runs sequence %s"},
	"XT":   {says: "Ends the definition, and stores it"},
	"XU":   {sequenceOperand, "Asks for sequence %s"},
	"Y":    {says: "Makes this the loop's last pass"},
	"Z":    {says: "Resets the drive"},
}

// order is one command without its address.
type order struct{ name, operand string }

func parseOrder(word string) order {
	rest := strings.TrimLeft(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	return order{word[:len(word)-len(rest)], rest}
}

func (o order) String() string { return o.name + o.operand }

func (o order) is(names ...string) bool { return slices.Contains(names, o.name) }

// value is 0 if there is no number.
func (o order) value() float64 {
	value, _ := strconv.ParseFloat(o.operand, 64)
	return value
}

// explain says what the command does, or why the drive would skip it.
func (o order) explain() (string, error) {
	r, known := grammar[o.name]
	if !known {
		return "", fmt.Errorf("%.20q is no command of a PWX; a space follows each command, and none comes before its number", o.String())
	}
	meaning, taken := r.take(o.operand)
	if !taken {
		return "", fmt.Errorf("%s takes %s, not %.20q", o.name, r.allowed(), o.operand)
	}
	return strings.Replace(r.says, "%s", meaning, 1), nil
}

func (o operand) take(text string) (meaning string, taken bool) {
	if o.words != nil {
		meaning, taken = o.words[text]
		return meaning, taken
	}
	parts := numeral.FindStringSubmatch(text)
	if o.high == 0 || parts == nil {
		return "", o.high == 0 && text == ""
	}
	value, err := strconv.ParseFloat(text, 64)
	signFits := o.low < 0 || !strings.ContainsAny(text, "+-")
	pointFits := len(parts[1]+parts[2]) <= o.decimals && (o.decimals > 0 || !strings.Contains(text, "."))
	return text, err == nil && signFits && pointFits && value >= o.low && value <= o.high
}

func (o operand) allowed() string {
	switch {
	case o.words != nil:
		var words []string
		for word := range o.words {
			words = append(words, word)
		}
		slices.Sort(words)
		if words[0] == "" {
			words = append(words[1:], "nothing")
		}
		return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
	case o.high == 0:
		return "no number"
	case o.decimals == 0:
		return fmt.Sprintf("a whole number from %.0f to %.0f", o.low, o.high)
	}
	return fmt.Sprintf("%g to %g, with up to %d decimals after a point", o.low, o.high, o.decimals)
}
