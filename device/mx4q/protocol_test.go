package mx4q

import (
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
)

func TestMainJobOnEveryKindOfLine(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 8))
	spoil := func(bytes string) string {
		switch at := random.IntN(len(bytes)); random.IntN(60) {
		case 0:
			return ""
		case 1:
			return bytes[:at] + string([]byte{bytes[at] ^ 0x40}) + bytes[at+1:]
		}
		return bytes
	}
	for name, c := range map[string]cable{
		"plain": {}, "echo": {echo: true}, "slow": {delay: 110 * time.Millisecond, echo: true},
		"noisy": {echo: true, out: func(text string) string { return spoil(telegram(text)) }, back: func(_, reply string) string { return spoil(reply) }},
	} {
		t.Run(name, func(t *testing.T) {
			onRig(t, sim.Options{Axes: []int{0, 2, 7}}, func(r *rig) {
				ctx := r.t.Context()
				r.through(c)
				if r.connect(); !slices.Equal(r.Identity().Axes, []device.Axis{0, 2, 7}) {
					r.t.Fatalf("found %d", r.Identity().Axes)
				}
				r.write(7, device.Values{"V": 0x800, "KD": 0x28})
				r.must(r.PowerOn(ctx, 7))
				_, err := r.Reference(ctx, 7, 5, nil)
				r.must(err)
				r.must(r.MoveTo(ctx, 7, 3*mm, nil))
				r.must(r.MoveBy(ctx, 7, -mm, nil))
				r.standsAt(7, 4.5)
				r.holds(7, device.Values{"V": 0x800, "A": 0x20, "I1": 7})
				r.holds(0, device.Values{"V": 0x1000, "P": 0})
			})
		})
	}
}

// firstOf returns what picks the first telegram with that text.
func firstOf(wanted string) func(string) bool {
	return func(text string) bool {
		if text != wanted {
			return false
		}
		wanted = ""
		return true
	}
}

func losingReplyTo(wanted string) cable {
	first := firstOf(wanted)
	return cable{back: func(text, reply string) string {
		if first(text) {
			return ""
		}
		return reply
	}}
}

func replacing(wanted, bytes string) cable {
	first := firstOf(wanted)
	return cable{out: func(text string) string {
		if first(text) {
			return bytes
		}
		return telegram(text)
	}}
}

func TestARetryNeverDoublesAMove(t *testing.T) {
	onAxis(t, func(r *rig) {
		ctx := r.t.Context()
		r.elsewhere("@1", "J100")
		r.through(losingReplyTo("G"))
		r.must(r.MoveBy(ctx, 1, 200, nil))
		r.standsAt(1, 4.1)
		r.hasSent("TC8 G G J100") // and jump mode is back

		r.through(losingReplyTo("G"))
		_, err := r.Send(ctx, "@1 G")
		r.fails(err, "not repeated")
		r.hasSent("G")
		time.Sleep(time.Second)
		r.standsAt(1, 4.228)

		r.through(losingReplyTo("Z2"))
		_, err = r.Reference(ctx, 1, 2, nil)
		r.must(err)
		r.standsAt(1, 4.5)
		r.hasSent("Z2 T0 A20 V1000 J100")
	})
}

func TestATelegramThatDidNotArriveIsSentAgain(t *testing.T) {
	for _, arrives := range []string{"", "\x02Z5\x03\x80"} {
		onAxis(t, func(r *rig) {
			r.through(replacing("Z5", arrives))
			_, err := r.Reference(r.t.Context(), 1, 5, nil)
			r.must(err)
			r.standsAt(1, 2.5)
			r.hasSent("Z5 Z5 T0 A20 V1000")
		})
	}
}

func TestRetriesAreBounded(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.through(cable{out: func(text string) string { return strings.Replace(telegram(text), "V2", "V3", 1) }})
		err := r.Write(r.t.Context(), 1, nil, device.Values{"V": 0x2000}, nil)
		if r.fails(err, "NAK"); !errors.Is(err, device.ErrLine) {
			r.t.Error("it is no error of the line")
		}
		r.hasSent("V2000 V2000 V2000 V2000")
	})
}

func TestASilentPortFailsInTime(t *testing.T) {
	for name, far := range map[string]func(net.Conn){
		"silent":    func(c net.Conn) { _, _ = io.Copy(io.Discard, c) },
		"only echo": func(c net.Conn) { _, _ = io.Copy(c, c) },
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			for _, among := range [][]device.Axis{{3}, nil} { // as package connect tries them
				host, other := net.Pipe()
				go far(other)
				_, err := Open(t.Context(), host, drive.Options{Addresses: among})
				if !errors.Is(err, device.ErrLine) || !strings.Contains(err.Error(), "check its power") {
					t.Errorf("%s: got %v", name, err)
				}
			}
			if took := time.Since(start); took > 4*time.Second {
				t.Errorf("%s: it took %v of simulated time", name, took)
			}
		})
	}
}

func TestFlagsThatClearOnReadingAreKept(t *testing.T) {
	onRig(t, sim.Options{Axes: []int{0}, Setup: []string{"_*3A"}}, func(r *rig) {
		ctx, first := r.t.Context(), firstOf("E")
		r.through(cable{echo: true, back: func(text, reply string) string {
			if first(text) {
				return strings.Replace(reply, "E3", "E7", 1)
			}
			return reply
		}})
		r.now(0)
		r.connect()
		if got := r.now(0).Sentence; !strings.Contains(got, "lost its settings") || !strings.Contains(got, "restarted") {
			r.t.Errorf("the status is %q", got)
		}
		r.must(r.PowerOn(ctx, 0))
		if warnings, err := r.Warnings(ctx); len(warnings) != 1 || err != nil {
			r.t.Errorf("got %q, %v", warnings, err)
		}
		r.write(0, device.Values{"Y": 0x30})
		r.elsewhere("A0")
		r.must(r.MoveBy(ctx, 0, 100, nil))
		for _, want := range []string{"E01", "E00"} {
			if got, err := r.Send(ctx, "E"); got != want {
				r.t.Errorf("got %q (%v), want %s", got, err, want)
			}
		}
	})
}

func TestNoPollOrBackupDisturbsTheTrigger(t *testing.T) {
	onAxis(t, func(r *rig) {
		r.elsewhere("@1", "B5000")
		for _, p := range table() {
			if _, err := r.Read(r.t.Context(), 1, p.Name); (err != nil) != (p.Name == "B") {
				r.t.Errorf("%s: %v", p.Name, err)
			}
		}
		r.now(1)
		r.must(r.Stop(r.t.Context()))
		r.hasSent("")
		if s, _ := r.Read(r.t.Context(), 1, "S"); s&0x40 != 0 {
			r.t.Errorf("S is %X: the trigger is no longer armed", s)
		}
	})
}

func TestSendNeedsAnAddressAndTellsOfRefusals(t *testing.T) {
	onAxis(t, func(r *rig) {
		for text, words := range map[string]string{"V": "address first", "@4 V": "no axis 4", "@1 A0": "CmdErr", "@0 G": "CmdErr", "@1 G\r@0": "plain ASCII", "@1 IB": "CmdErr"} {
			_, err := r.Send(r.t.Context(), text)
			r.fails(err, words)
		}
		if got, err := r.Send(r.t.Context(), "@1 v"); got != "V1000" {
			r.t.Errorf("got %q, %v", got, err)
		}
		for text, affected := range map[string]int{"@1 V": 0, "@1 V10": 1, "@1 z5": 1, "@1 _*3A": 1, "@1 T5": 0, "@1 F+4": 1, "@1": 0} {
			if got := r.Affects(text); !slices.Equal(got, []device.Axis{1}[:affected]) {
				r.t.Errorf("%s affects %d", text, got)
			}
		}
	})
}
