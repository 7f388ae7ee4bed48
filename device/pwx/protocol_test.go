package pwx

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

// scripted returns a port that answers each command with fixed bytes, one at a time.
func scripted(echo bool, replies map[string]string) io.ReadWriteCloser {
	host, unit := net.Pipe()
	out := make(chan string, 1024)
	go func() {
		for text := range out {
			for _, b := range []byte(text) {
				_, _ = unit.Write([]byte{b})
			}
		}
	}()
	go func() {
		defer close(out)
		for in, command := bufio.NewReader(unit), ""; ; {
			b, err := in.ReadByte()
			if err != nil {
				return
			}
			if echo {
				out <- string(b)
			}
			if command += string(b); b == ' ' || b == '\r' {
				out <- replies[strings.TrimSpace(command)]
				command = ""
			}
		}
	}()
	return host
}

func TestRepliesAreReadInEveryForm(t *testing.T) {
	for _, c := range []struct {
		name, query, reply string
		want               device.Raw
	}{
		{"PR", "PR", "*2:25600\r", 25600},
		{"PR", "PR", "*2:+00051200\r\n", 51200},
		{"PR", "PR", "*2:-32,000,000\n", -32_000_000},
		{"PR", "PR", "*2:17", 17},
		{"PR", "PR", "*2:0x3fe456\r", 4187222}, // the manual's example
		{"PR", "PR", "*2xFFFFFC18\r", -1000},
		{"PR", "PR", "DN DN DN *2:5\rDN\r", 5},
		{"PR", "PR", "L+\r\nPWX REV 2.23\r\n*2:12DN\r\n34\r\nL-\r\n", 1234},
		{"PR", "PR", "*5:99\r*2:1\r", 1},
		{"RA1", "RA1", "*20x1d\r", 0x1d},
		{"RA1", "RA1", "*2:0X0DDN\r\r", 0x0d},
		{"RA1", "RA1", "*2:12\r", 0x12},
		{"SZ", "RA4", "*20x42\r", 2},
		{"WV", "RA4", "*2:0x42\r", 4},
		{"RM", "RM", "*2:MPA\r", 1},
		{"RM", "RM", "*2MC\r", 2},
		{"RM", "RM", "MPI\r\n", 0},
	} {
		for _, echo := range []bool{true, false} {
			synctest.Test(t, func(t *testing.T) {
				replies := map[string]string{"2RA4": "*2:0x00\r", "2RV": "\r\nPMC indexer\r\nrev 2.23\r\n"}
				replies["2"+c.query] = c.reply
				controller, err := Open(t.Context(), scripted(echo, replies), drive.Options{})
				if err != nil {
					t.Fatal(err)
				}
				defer func() { _ = controller.Close() }()
				if got, err := controller.Read(t.Context(), 2, c.name); err != nil || got != c.want {
					t.Errorf("echo %v: %q reads as %d (%v), want %d", echo, c.reply, got, err, c.want)
				}
				if got, err := controller.Read(t.Context(), 2, "SSA"); err != nil || (got == 0) != echo {
					t.Errorf("echo %v: SSA is %d (%v)", echo, got, err)
				}
				if got := controller.Identity().Firmware; got != "PMC indexer rev 2.23" {
					t.Errorf("echo %v: the firmware is %q", echo, got)
				}
			})
		}
	}
}

func TestOpenFailsOnSilenceOrABareEchoAndClosesThePort(t *testing.T) {
	for _, echo := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			port := scripted(echo, nil)
			if _, err := Open(t.Context(), port, drive.Options{}); !errors.Is(err, device.ErrLine) {
				t.Errorf("echo %v: got %v", echo, err)
			}
			if _, err := port.Write([]byte("x")); err == nil {
				t.Error("the port is still open")
			}
		})
	}
}

func TestOpenFindsAChainOfEightAndChangesNothing(t *testing.T) {
	onRig(t, sim.Options{Axes: []int{4, 0, 1, 2, 3, 5, 6, 7}, Setup: []string{"5F"}}, func(r *rig) {
		if id := r.Identity(); !slices.Equal(id.Axes, []device.Axis{0, 1, 2, 3, 4, 5, 6, 7}) || id.Serial != "" || id.Firmware == "" {
			t.Errorf("got %+v", id)
		}
		warnings, err := r.Warnings(r.t.Context())
		r.must(err)
		if sent := r.commands(); sent != "" || len(warnings) != 8 {
			t.Errorf("sent %q, and warned %q", sent, warnings)
		}
		for _, axis := range allAddresses {
			r.standsAt(axis, 4) // a listed TEST would start a drive that listens
		}
	})
}

func TestOpenKeepsToTheWantedAddressesAndWakesTheChainWhenCancelled(t *testing.T) {
	onRig(t, sim.Options{Axes: []int{1, 6}}, func(r *rig) {
		controller, err := Open(r.t.Context(), r.sim.Connect(), drive.Options{Addresses: []device.Axis{6}})
		r.must(err)
		r.must(controller.Close())
		if axes := controller.Identity().Axes; !slices.Equal(axes, []device.Axis{6}) {
			t.Errorf("got the axes %v", axes)
		}
		_, err = Open(r.t.Context(), r.sim.Connect(), drive.Options{Addresses: []device.Axis{2}})
		r.fails(err, "answers at 1, 6")

		ctx, cancel := context.WithCancel(r.t.Context())
		_, err = Open(ctx, r.sim.Connect(), drive.Options{Progress: func(int, int) { cancel() }})
		r.fails(err, "canceled")
		r.elsewhere("6A5 6V1 6D25600 6G")
		time.Sleep(2 * time.Second)
		r.standsAt(6, 5)
	})
}

func TestQueryOnAChainStandsBetweenFAndE(t *testing.T) {
	onRig(t, sim.Options{Axes: []int{0, 1, 2}}, func(r *rig) {
		r.commands()
		r.holds(1, device.Values{"PR": 0})
		if sent := strings.Join(r.sent, " "); sent != "0F 2F 1PR 0E 2E" {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestStopReachesDrivesThatADeadProgramLeftDeaf(t *testing.T) {
	for _, anew := range []bool{false, true} {
		onRig(t, sim.Options{Axes: []int{0, 1}}, func(r *rig) {
			r.elsewhere("0MC 0A5 0V1 0G 1MC 1A5 1V1 1G 0F 1F")
			if anew {
				r.must(r.Close())
				r.connect()
				if state := r.now(1).State; state != device.Moving {
					t.Errorf("the state is %s", state)
				}
			}
			r.must(r.Stop(r.t.Context()))
			time.Sleep(time.Second)
			if r.sim.Probe(0).Moving || r.sim.Probe(1).Moving {
				t.Error("a drive still moves")
			}
		})
	}
}

func TestSendFramesCommandsAndReturnsTheReply(t *testing.T) {
	inEveryDialect(t, func(r *rig, axis device.Axis) {
		ctx := r.t.Context()
		for _, c := range [][2]string{
			{"3pr", "*3:0"}, {"3ST1", ""},
			{"3XD2 MPI A33 V10 D25600 G D-25000 G XT", ""}, // the example of XD
			{"3XU2", "*3:MPI A33 V10 D25600 G D-25000 G"},
		} {
			if reply, err := r.Send(ctx, c[0]); err != nil || reply != c[1] {
				r.t.Errorf("%s gives %q (%v), want %q", c[0], reply, err, c[1])
			}
		}
		if state := r.now(axis).State; state != device.Off {
			r.t.Errorf("after ST1 the state is %s", state)
		}
		for _, bad := range []string{"", "3PR\r3G", "5PR", "3XD1 A5"} {
			if _, err := r.Send(ctx, bad); !fault.IsInput(err) {
				r.t.Errorf("%q gives %v", bad, err)
			}
		}
		if _, err := r.Send(ctx, "PR"); fault.IsInput(err) != (len(r.Identity().Axes) > 1) {
			r.t.Errorf("without an address: %v", err)
		}
	})
}
