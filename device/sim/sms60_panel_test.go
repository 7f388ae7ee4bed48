package sim_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

func (h sms60Host) hold(inputs map[string]float64) {
	h.t.Helper()
	for name, amount := range inputs {
		if err := h.SetInput(0, name, amount); err != nil {
			h.t.Fatal(err)
		}
	}
}

func TestSMS60JoystickNeedsItsModeAndItsButton(t *testing.T) {
	sms60Run(t, "JPLA=21 JDIR=01 JVX=200 JVY=100", func(h sms60Host) {
		h.hold(map[string]float64{"joystick-x": 1, "joystick-y": 0.5, "joystick-fire": 1})
		h.wantAll("?VACT1 0 ?VACT2 0")
		h.do("JON")
		// Half way is a tenth of the speed, on an exponential scale of 100 to 1.
		h.wantAll("?VACT2 200 ?VACT1 -10 ?VACT3 0 ?ST 8 ?SW2 0")
		h.hold(map[string]float64{"joystick-fire": 0})
		h.wantAll("?VACT1 0 ?VACT2 0 ?ST 8")
		for _, end := range []string{"JOFF", "STP", "STP3"} {
			h.hold(map[string]float64{"joystick-fire": 1})
			h.wantAll("?VACT2 200")
			h.do(end)
			h.wantAll("?VACT1 0 ?VACT2 0 ?ST 0")
			h.do("JON")
		}
	})
}

func TestSMS60JoystickHeedsTheSwitches(t *testing.T) {
	sms60Run(t, "JON", func(h sms60Host) {
		h.hold(map[string]float64{"joystick-x": -1, "joystick-fire": 1})
		time.Sleep(time.Minute)
		h.wantAll("?CNT1 -20000 ?SW1 5 ?ST 10") // 4 mm of 5000 counts
		h.hold(map[string]float64{"joystick-x": 1})
		time.Sleep(time.Second)
		h.wantAll("?VACT1 237 ?SW1 0")
	})
}

func TestSMS60MasterResetWaitsForItsKeyAndFreesTheKeypad(t *testing.T) {
	sms60Run(t, "KOFF", func(h sms60Host) {
		keypad := func(want string) {
			if got, err := h.Inspect(0, "keypad"); got != want {
				t.Errorf("the keypad is %q (%v), want %s", got, err, want)
			}
		}
		keypad("locked")
		h.hold(map[string]float64{"key-c": 0})
		h.run("MRST")
		h.do("?AXIS")
		h.hold(map[string]float64{"key-c": 1})
		h.do("?AXIS")
		time.Sleep(4 * time.Second)
		h.want("?AXIS", "\x00\xff1")
		keypad("free")
	})
}

func TestSMS60RefusesWrongInputs(t *testing.T) {
	sms60Run(t, "", func(h sms60Host) {
		for words, err := range map[string]error{
			"between -1 and 1": h.SetInput(0, "joystick-x", 1.5),
			"neither 0 nor 1":  h.SetInput(0, "key-c", 2),
			"all of axis 0":    h.SetInput(1, "joystick-x", 1),
			"the inputs are":   h.SetInput(0, "joystick-z", 1),
		} {
			if err == nil || !strings.Contains(err.Error(), words) {
				t.Errorf("got %v, want %q", err, words)
			}
		}
	})
}

// Both states were stored with axis 1 at speed 200: in velocity mode in version 2, and by the joystick in version 3.
func TestSMS60StatesOfVersions2And3LoadAndGoOn(t *testing.T) {
	for version, status := range map[string]string{"2": "0", "3": "8"} {
		state, err := os.ReadFile("testdata/sms60-version" + version + ".json")
		if err != nil {
			t.Fatal(err)
		}
		sms60With(t, sim.Options{State: state}, func(h sms60Host) {
			h.wantAll("?VACT1 200 ?ST " + status)
			h.run("STP")
			h.wantAll("?VACT1 0 ?VEL2 99")
		})
	}
}
