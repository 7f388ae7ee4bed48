package sms60

import (
	"bufio"
	"context"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
)

func TestRestartSwitchesBrakedMotorsOffAndLeavesThemOff(t *testing.T) {
	onRig(t, after("VEL1=99", "AXIS=2"), func(r *rig) {
		if !r.says(device.Global, "restart", nil, "with 2 axes. The motors are off").Restarted {
			r.t.Error("it does not ask for a new connection")
		}
		r.hasSent("MOFF1 MOFF2 MOFF3 RST MOFF1 MOFF2")
		if r.is(1, device.Off); r.sim.Probe(1).Powered {
			r.t.Error("the motor is on")
		}
		r.holds(1, device.Values{"VEL": 99})
	})
}

func TestRestartWithoutBrakesKeepsThePowerAsItWas(t *testing.T) {
	inEveryDialect(t, func(r *rig) {
		r.must(r.home(1, 2))
		r.must(r.PowerOff(r.t.Context(), 2))
		r.says(device.Global, "restart", amounts{"brakes": 0}, "Reference each axis")
		if r.is(1, device.Ready).Referenced || !r.sim.Probe(1).Powered || r.sim.Probe(2).Powered {
			r.t.Error("axis 1 should be on and not referenced, and axis 2 off")
		}
	})
}

func TestRestartEndsAnEmergencyStopOnceItIsReleased(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.must(r.sim.Plant(1, sim.NoRelease))
		r.says(device.Global, "restart", amounts{"brakes": 0}, "still pressed")
		r.must(r.sim.Plant(1))
		r.says(device.Global, "restart", amounts{"brakes": 0}, "Reference each axis")
		r.is(1, device.Ready)
	})
}

func TestNoResetWhileAnAxisTurns(t *testing.T) {
	onRig(t, after("VGO3=10"), func(r *rig) {
		r.fails(r.attempt(device.Global, "restart", nil), "velocity mode")
		r.fails(r.attempt(device.Global, "factory-reset", nil), "velocity mode")
		r.hasSent("")
	})
}

func TestMasterResetWaitsForTheKeyAndBringsTheAxesBack(t *testing.T) {
	onRig(t, after("VEL3=99", "TERM=1", "AXIS=6"), func(r *rig) { // six would hang this unit of three
		r.input("key-c", 0)
		time.AfterFunc(time.Minute, func() { r.input("key-c", 1) })
		ctx, cancel := context.WithCancel(r.t.Context())
		polls := inBackground(func() (err error) {
			for err == nil && ctx.Err() == nil {
				_, err = r.Status(r.t.Context(), 1, 2, 3)
			}
			return err
		})
		r.says(device.Global, "factory-reset", nil, "still 3 axes")
		cancel()
		r.must(polls())
		r.hasSent("MOFF1 MOFF2 MOFF3 MRST MOFF1 TERM=1 AXIS=3 MOFF1 RST MOFF1 MOFF2 MOFF3")
		r.connect()
		r.holds(3, device.Values{"VEL": 237})
		r.holds(device.Global, device.Values{"AXIS": 3, "TERM": 1})
	})
}

func TestAMasterResetThatFailsSaysSo(t *testing.T) {
	onRig(t, sim.Options{}, func(r *rig) {
		r.spoiling("MRST", "", 1)
		r.fails(r.attempt(device.Global, "factory-reset", nil), "MRST was lost")
		r.input("key-c", 0)
		r.fails(r.attempt(device.Global, "factory-reset", nil), "press C on the keypad to confirm it, then connect again. The way back: set AXIS to 3")

		r.input("key-c", 1)
		time.Sleep(5 * time.Second)
		r.connect()
		r.input("key-c", 0)
		wait := inBackground(func() error { return r.attempt(device.Global, "factory-reset", nil) })
		time.Sleep(20 * time.Second)
		r.fails(r.Stop(r.t.Context()), "does not answer")
		r.wasStopped(wait())
		r.input("key-c", 1)
		time.Sleep(5 * time.Second)
	})
}

func TestStrayBytesAfterAResetMayBeAnyTwo(t *testing.T) {
	for _, stray := range []string{"1", "16", "\r", "8\r", "T\xff"} {
		synctest.Test(t, func(t *testing.T) {
			near, far := net.Pipe()
			go func() {
				replies, due, resetAt := map[string]string{"?MOV\r": "0", "?VD\r": "SMS 60"}, "", time.Time{}
				for lines := bufio.NewReader(far); ; {
					text, err := lines.ReadString('\r')
					switch {
					case err != nil:
						return
					case time.Since(resetAt) < 4*time.Second:
						t.Errorf("%q was sent during the reset", text)
					case text == "RST\r":
						due, resetAt = stray, time.Now()
					case text[0] == '?':
						_, _ = io.WriteString(far, due+max(replies[text], "0")+"\r")
						due = ""
					}
				}
			}()
			controller, err := Open(t.Context(), near, drive.Options{})
			if err != nil {
				t.Fatal(err)
			}
			r := &rig{t: t, driver: controller.(*driver)}
			defer func() { r.must(r.Close()) }()
			r.says(device.Global, "restart", amounts{"brakes": 0}, "with one axis. Reference")
		})
	}
}
