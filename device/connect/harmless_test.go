package connect

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/sim"
)

// traces are the parts of a simulator's state that the probes may change. None is a setting.
var traces = []string{
	"Message",      // a PS's reason for refusing the last line
	"CommandError", // an SMS 60's CMD_ERR
	"Partial",      // the unfinished line in a PWX
	"Selected",     // the MA4Q on a bus that listens
}

// stateOf returns every value in a simulator's state, by its path.
func stateOf(simulator *sim.Controller) map[string]any {
	var state struct{ Snapshot any }
	if err := json.Unmarshal(must(simulator.State()), &state); err != nil {
		panic(err)
	}
	leaves := map[string]any{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, part := range value {
				if !slices.Contains(traces, key) {
					walk(path+"."+key, part)
				}
			}
		case []any:
			for i, part := range value {
				walk(fmt.Sprint(path, ".", i), part)
			}
		default:
			if value != "PR" { // a paused PWX keeps the query for later
				leaves[path] = value
			}
		}
	}
	walk("", state.Snapshot)
	return leaves
}

// differences compares two simulators. Fractions may differ by rounding, as they catch up in other steps.
func differences(probed, twin *sim.Controller) (found []string) {
	got, want := stateOf(probed), stateOf(twin)
	for path := range got {
		if _, both := want[path]; !both {
			want[path] = nil
		}
	}
	for path, value := range want {
		a, isNumber := got[path].(float64)
		b, _ := value.(float64)
		if got[path] != value && (!isNumber || math.Abs(a-b) > 1e-4) {
			found = append(found, fmt.Sprintf("%s is %v, not %v", path, got[path], value))
		}
	}
	return found
}

// twins returns two simulators in the unit's state at the same moment.
func (u unit) twins() (one, other *sim.Controller) {
	one = u.build()
	return one, must(sim.New(u.model, sim.Options{State: must(one.State())}))
}

// expectUnharmed runs the whole search past a unit that cannot be heard, and compares it with a twin that was left alone.
func (u unit) expectUnharmed(t *testing.T, receiver uart, leftover string, o Options) {
	t.Helper()
	probed, twin := u.twins()
	port := plug(probed, receiver)
	port.oneWay = true
	must(io.WriteString(port.ReadWriteCloser, leftover))
	if _, err := connectOver(t, port, o); !errors.Is(err, device.ErrLine) {
		t.Fatalf("got %v", err)
	}
	tell(probed, "\r\n") // the next program ends whatever line is left
	if found := differences(probed, twin); len(found) > 0 {
		t.Errorf("%+v after %q at %d baud: %s", receiver, leftover, o.Baud, strings.Join(found, "; "))
	}
}

// armedUnits stand, but would set off at a single command.
func armedUnits() []unit {
	units := []unit{
		{model: "sms60", axes: sixAxes, setup: []string{"SET1=5000", "SET6=5000"}},
		{model: "mx4q", axes: fullChain, setup: mx4qMove[:len(mx4qMove)-1]},
		{model: "pwx", axes: fullChain, setup: []string{"A5", "V1", "D5000"}},
		{model: "pwx", axes: fullChain, setup: []string{"A5", "V1", "D5000", "PS", "G"}}, // waits for C
		{model: "pwx", axes: []int{0}, setup: []string{"SSA1", "ST1", "A5", "V1", "D5000"}},
	}
	for comend := range 3 {
		units = append(units, unit{model: "ps35", axes: psAxes, setup: []string{"INIT1", "PSET1=5000", fmt.Sprint("COMEND=", comend)}})
	}
	return units
}

func TestTheWholeSearchChangesNothing(t *testing.T) {
	eachUnit(t, slices.Concat(restingUnits(), armedUnits(), movingUnits()), func(t *testing.T, u unit) {
		u.expectUnharmed(t, uart{}, "", Options{})
	})
}

// leftovers are commands that a killed program has left without their end.
var leftovers = map[string][]string{
	"ps35":  {"PGO1", "VGO1", "PVEL1=5", "MOFF1", "REF1=4", "TERM=", "LOADGLOB"},
	"sms60": {"G", "GO", "GO1", "VEL1=5", "VGO1=10", "RST", "MRST", "JON"},
	"mx4q":  {"\x02", "\x02G", "\x02G\x03", "\x02V1", "\x02_*3A\x03"},
	"pwx":   {"0", "G", "0G", "0C", "0Z", "0X", "0XR1", "0XP", "0TEST", "0V2", "0D", "0LD3", "0ST", "0GH1"},
}

func TestTheSearchCompletesNoLeftoverCommand(t *testing.T) {
	eachUnit(t, armedUnits(), func(t *testing.T, u unit) {
		for _, leftover := range leftovers[u.model] {
			u.expectUnharmed(t, uart{}, leftover, Options{})

			simulator := u.build()
			port := plug(simulator, uart{})
			must(io.WriteString(port, leftover))
			c, err := connectOver(t, port, Options{})
			if err != nil || c.Controller.Model().ID() != u.model || c.Close() != nil || simulator.Probe(u.axes[0]).Place != 4 {
				t.Errorf("after %q: got %v, and %+v", leftover, err, simulator.Probe(u.axes[0]))
			}
		}
	})
}

// receivers returns the kinds of UART at a rate, with clocks up to 2 % off.
func receivers(baud int) (kinds []uart) {
	for _, clock := range []float64{0.98, 0.999, 1.001, 1.02} {
		for kind := range 4 {
			kinds = append(kinds, uart{float64(baud) * clock, kind&1 != 0, kind&2 != 0})
		}
	}
	return kinds
}

func TestProbesAtAWrongRateChangeNothing(t *testing.T) {
	eachUnit(t, armedUnits(), func(t *testing.T, u unit) {
		rates := ratesOf(u.model)
		if u.model == "sms60" {
			rates = append(rates, 300, 600)
		}
		for _, baud := range rates {
			for _, receiver := range receivers(baud) {
				u.expectUnharmed(t, receiver, "", Options{})
			}
		}
	})
}

// pwxCommand matches the start of every command in the PWX's manual.
var pwxCommand = regexp.MustCompile(`^[0-7]?(A|AC|C|CA|CO|CTM|CTR|CV|D|DC|DD|DS|E|F|G|GH|H|IF|K|L|LD|MC|MPA|MPI|N|O|OSB|PS|PZ|RS|S|SCA|SN|SSA|ST|SZ|T|TEST|TR|TS|U|V|VC|VS|WV|X[A-Z]|Y|Z)([^A-Z]|$)`)

// A real PWX may be more lenient than its simulator.
func TestALenientPWXFindsNoStartInTheProbes(t *testing.T) {
	for _, receiver := range receivers(9600) {
		var words []string
		for _, baud := range searchRates {
			for _, p := range probesAt(baud) {
				words = append(words, string(receiver.receive([]byte(p.text), baud)))
			}
		}
		// It clears bit 7, and skips what is no letter, digit or delimiter.
		var text strings.Builder
		for _, b := range []byte(strings.Join(words, "")) {
			if b &= 0x7f; regexp.MustCompile(`[0-9A-Za-z \r]`).Match([]byte{b}) {
				text.WriteByte(b)
			}
		}
		commands := slices.DeleteFunc(strings.Fields(strings.ToUpper(text.String())), func(word string) bool { return !pwxCommand.MatchString(word) })
		// The S, a stop, is in ?BAUDRATE at 19200 baud. Only a PWX that cannot be heard gets either.
		if commands = slices.DeleteFunc(commands, func(word string) bool { return word == "S" }); !slices.Equal(commands, []string{"ST"}) {
			t.Errorf("%+v finds %q", receiver, commands)
		}
	}
}

func TestAPWXThatAnswersNeverGetsST(t *testing.T) {
	pwxs := slices.DeleteFunc(slices.Concat(restingUnits(), armedUnits(), movingUnits()), func(u unit) bool { return u.model != "pwx" })
	eachUnit(t, pwxs, func(t *testing.T, u unit) {
		port := plug(u.build(), uart{baud: 9600})
		if c, err := connectOver(t, port, Options{}); err != nil || c.Close() != nil || slices.Contains(port.sent, "?ST\r") {
			t.Errorf("got %v after %q", err, port.sent)
		}
	})
}

func TestTheSearchLeavesAnSMS60sLimitFlag(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		simulator := unit{model: "sms60", setup: []string{"TERM=0", "SET1=-100000", "GO1"}}.build()
		time.Sleep(time.Minute)
		s := search{port: newRelay(simulator.Connect()), rates: []int{9600}, delay: adapterDelay, progress: func(int, int) {}}
		defer func() { _ = s.port.Close() }()
		if found, _, err := s.run(t.Context()); found != smsFamily {
			t.Fatal(err)
		}
		must(io.WriteString(s.port, "?ST\r"))
		if status := must(s.port.next(t.Context(), time.Second)); string(status) != "6\r" { // LIMIT, and the spoiler's CMD_ERR
			t.Errorf("?ST gives %q", status)
		}
	})
}
