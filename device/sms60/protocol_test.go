package sms60

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
)

func TestEveryParameterIsReadAndWritten(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		term := r.value(device.Global, "TERM")
		for axis, changes := range map[device.Axis]device.Values{
			2:             {"PCR": 50, "VEL": 8191, "ACC": 1, "MOD": 1, "LM": 16, "LS": 3, "LVEL": 7, "FVEL": 8, "CNT": -8388608, "SET": 8388607, "POS": -3},
			device.Global: {"JPLA": 2, "JDIR": 1, "JVX": 100, "JVY": 101},
		} {
			arrived := device.Values{}
			r.must(r.Write(r.t.Context(), axis, nil, changes, func(name string, value device.Raw) { arrived[name] = value }))
			if r.holds(axis, changes); len(arrived) != len(changes) {
				r.t.Errorf("only %v arrived", arrived)
			}
		}
		r.holds(2, device.Values{"VACT": 0, "HYST": 0, "RDNE": 0, "SW": 32})
		r.holds(device.Global, device.Values{"TERM": term, "AXIS": device.Raw(len(r.Identity().Axes))})
		r.answers("?JPLA", "02")
	})
}

func TestWriteRefusesBeforeItSends(t *testing.T) {
	onRig(t, after("VGO3=10"), func(r *rig) {
		ctx := r.t.Context()
		r.fails(r.Write(ctx, 1, nil, device.Values{"PCR": 50, "VEL": 0}, nil), "out of range")
		r.fails(r.Write(ctx, 1, nil, device.Values{"HYST": 1}, nil), "not written")
		r.fails(r.Write(ctx, 1, nil, device.Values{"JVX": 1}, nil), "whole controller")
		r.fails(r.Write(ctx, 4, nil, device.Values{"VEL": 1}, nil), "no axis 4")
		r.fails(r.Write(ctx, 3, nil, device.Values{"VEL": 1}, nil), "velocity mode")
		r.fails(r.Write(ctx, 1, device.Values{"VEL": 9}, device.Values{"VEL": 1}, nil), "review again")
		r.hasSent("")
		r.must(r.Write(ctx, device.Global, nil, device.Values{"KOFF": 1}, nil))
		r.must(r.Write(ctx, device.Global, nil, device.Values{"KOFF": 0}, nil))
		r.must(r.Write(ctx, 1, nil, device.Values{"MOD": 0}, nil))
		r.hasSent("KOFF KON MOD1=0 SET1=0")
	})
}

func TestALostValueIsSentOnceMore(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.spoiling("VEL1=", "", 3)
		r.fails(r.Write(r.t.Context(), 1, nil, device.Values{"VEL": 9, "ACC": 9}, nil), "reads back as 237")
		r.must(r.Write(r.t.Context(), 1, nil, device.Values{"VEL": 9}, nil))
		r.holds(1, device.Values{"VEL": 9, "ACC": 5})
	})
}

func TestAControllerInMotionIsOpenedShownAndStopped(t *testing.T) {
	for setup, want := range map[string]device.State{
		"SET2=400000 GO2":                  device.Moving,
		"VGO2=100":                         device.Moving,
		"VGO1=100 SET2=400000 SET3=9 GO2":  device.Moving, // the example of section 3.1.42
		"JON":                              device.Moving,
		"LVEL2=5 REF2=2":                   device.Referencing,
		"LM2=5 FVEL2=5 EFREE2":             device.Releasing,
		"ACC2=1 VEL2=900 SET2=400000 GO2 ": device.Moving,
	} {
		for _, term := range []string{"TERM=0 ", "TERM=1 "} {
			t.Run(term+setup, func(t *testing.T) {
				onRig(t, after(strings.Fields(term+setup)...), func(r *rig) {
					ctx, axes := r.t.Context(), r.Identity().Axes
					r.is(2, want)
					r.fails(r.MoveBy(ctx, 2, 10, nil), "top")
					r.hasSent("")
					r.must(r.Stop(ctx))
					time.Sleep(2 * time.Second)
					statuses, err := r.Status(ctx, axes...)
					r.must(err)
					for _, now := range statuses {
						if now.State.InMotion() || r.sim.Probe(int(now.Axis)).Moving || (now.State == device.Disabled) != (now.Axis > 3) {
							r.t.Errorf("got %+v", now)
						}
					}
					if identity := r.Identity(); len(identity.Axes) != 3 || !strings.HasPrefix(identity.Firmware, "SMS 60") {
						r.t.Errorf("got %+v", identity)
					}
				})
			})
		}
	}
}

func TestAStopThatCannotWorkSaysSo(t *testing.T) {
	onRig(t, after("VGO1=100", "SET2=400000", "GO2"), func(r *rig) { r.fails(r.Stop(r.t.Context(), 1), "stop all axes") })
	onRig(t, after("LVEL2=5", "REF2=2"), func(r *rig) {
		if warnings, _ := r.Warnings(r.t.Context()); len(warnings) != 1 {
			r.t.Errorf("got %q", warnings)
		}
		r.fails(r.Stop(r.t.Context(), 1), "on another axis")
	})
}

func TestWhatAMotionForbidsIsNotSent(t *testing.T) {
	onRig(t, after("SET2=400000", "GO2"), func(r *rig) {
		ctx := r.t.Context()
		_, err := r.Read(ctx, 1, "VEL")
		r.fails(err, "does not take ?VEL1")
		_, err = r.Send(ctx, "GO")
		r.fails(err, "does not take GO")
		r.fails(r.Write(ctx, 1, nil, device.Values{"ACC": 3}, nil), "does not take ACC1=3")
		r.fails(r.home(1, 2), "An axis is moving")
		r.hasSent("")
		r.fails(r.PowerOff(ctx, 1), "still powered")
		r.is(1, device.Ready)
	})
}

func TestFlagsSurviveOtherReaders(t *testing.T) {
	for term, want := range map[string][3]string{
		"TERM=0": {"2", "0", "1"},
		"TERM=1": {"MOTION=0, LIMIT=1, CMD ERR=0, JOY ON=0, E STOP=0, REF=0", "MOTION=0, LIMIT=0, CMD ERR=0, JOY ON=0, E STOP=0, REF=0", "REF Pos. Axis #1"},
	} {
		onRig(t, after(term), func(r *rig) {
			r.must(r.home(1, 2))
			r.is(1, device.Ready)
			r.answers("?ST", want[0])
			r.answers("?ST", want[1])
			r.answers("?REF", want[2])
			r.answers("?REF", "0")

			// Nor does the user take the result from the run.
			wait := inBackground(func() error { return r.home(2, 2) })
			for range 100 {
				_, err := r.Send(r.t.Context(), "?REF")
				r.must(err)
				time.Sleep(10 * time.Millisecond)
			}
			r.must(wait())
		})
	}
}

func TestAnOldRefusalIsNotBlamedOnTheNextLine(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.provokes = true
		r.spoiling("SET1=", "S#T", 1)
		r.must(r.MoveBy(r.t.Context(), 1, mm, nil))
		r.standsAt(1, 5)
		r.holds(device.Global, device.Values{"ST": refused})
		r.holds(device.Global, device.Values{"ST": 0})
	})
}

func TestSend(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.provokes = true
		for text, words := range map[string]string{
			"VEL1=0": "refused VEL1=0", "?NONE": "refused ?NONE", "MOFF5": "refused", "": "plain ASCII", "GO1\rGO1": "plain ASCII", strings.Repeat("A", 32): "31 characters",
		} {
			_, err := r.Send(r.t.Context(), text)
			r.fails(err, words)
		}
		r.answers("MOFF2", "")
		r.is(2, device.Off)
		r.answers("AXIS=2", "")
		r.answers("RST", "")
		r.answers("?VEL2", "237")
		for text, want := range map[string]string{
			"vel2=5": "[axis 2]", "JVX=5": "[controller]", "MRST": "[axis 1 axis 2 controller]", "?VEL1": "[]", "SET1=5": "[]", "VEL3=5": "[]", "GO1": "[]",
		} {
			if got := fmt.Sprint(r.Affects(text)); got != want {
				r.t.Errorf("%s affects %s, want %s", text, got, want)
			}
		}
	})
}

func TestFirmware10LacksThreeParameters(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.provokes = true
		r.spoiling("?RDNE", "?NONE", -1)
		r.is(1, device.Ready)
		if _, err := r.Read(r.t.Context(), device.Global, "JDIR"); !errors.Is(err, device.ErrUnsupported) {
			r.t.Errorf("got %v", err)
		}
		if r.must(r.home(1, 2)); !r.is(1, device.Ready).Referenced {
			r.t.Error("it is not referenced")
		}
	})
}

// scripted returns a port whose far end answers each line as told.
func scripted(answer func(line string) string) net.Conn {
	near, far := net.Pipe()
	lines := make(chan string, 16)
	go func() {
		defer close(lines)
		for in := bufio.NewReader(far); ; {
			text, err := in.ReadString('\r')
			if err != nil {
				return
			}
			lines <- strings.TrimSpace(text)
		}
	}()
	go func() {
		for text := range lines {
			if reply := answer(text); reply != "" {
				_, _ = io.WriteString(far, reply)
			}
		}
	}()
	return near
}

func TestAPortWithoutAnSMS60FailsInFiveSeconds(t *testing.T) {
	for _, baud := range []int{300, 1200, 9600} {
		for _, reply := range []string{"", "+23.51 g\r"} {
			synctest.Test(t, func(t *testing.T) {
				start := time.Now()
				_, err := Open(t.Context(), scripted(func(string) string { return reply }), drive.Options{Baud: baud})
				if !errors.Is(err, device.ErrLine) || !strings.Contains(err.Error(), "pins 7 and 8") || time.Since(start) > 5*time.Second {
					t.Errorf("after %v: got %v", time.Since(start), err)
				}
			})
		}
	}
}

func TestAReplyToAKilledProgramIsNotTakenForOurs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		simulator, _ := sim.New("sms60", sim.Options{CommandTime: 70 * time.Millisecond})
		port := simulator.Connect()
		_, _ = io.WriteString(port, "?SW1\r")
		controller, err := Open(t.Context(), port, drive.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if identity := controller.Identity(); len(identity.Axes) != 3 || controller.Close() != nil {
			t.Errorf("got %+v", identity)
		}
	})
}

func TestOddRepliesAreTaken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		late := true
		controller, err := Open(t.Context(), scripted(func(text string) string {
			if text == "?VEL1" && late {
				late = false
				time.Sleep(700 * time.Millisecond)
			}
			time.Sleep(70 * time.Millisecond)
			// ?SW shows a switch that LS leaves out.
			return "\xfe" + map[string]string{"?ST": "0", "?MOV": "0", "?VD": "SMS 60", "?VEL1": " +0040", "?SW1": "4", "?LS1": "19", "?CNT1": "-7", "?RDNE1": "1"}[text] + "\r\n"
		}), drive.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = controller.Close() }()
		if speed, err := controller.Read(t.Context(), 1, "VEL"); speed != 40 {
			t.Errorf("got %d (%v)", speed, err)
		}
		if now, err := controller.Status(t.Context(), 1); err != nil || now[0].State != device.Ready || now[0].Position != -7 || !now[0].Referenced {
			t.Errorf("got %+v (%v)", now, err)
		}
	})
}
