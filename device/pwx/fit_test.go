package pwx

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"testing"

	"stagewright/device"
)

func fit(demand device.Demand) (device.Fitting, device.Values) {
	fitting, values := model{}.Fit(0, demand, fresh), device.Values{}
	for _, fitted := range fitting.Values {
		values[fitted.Name] = fitted.Value
	}
	return fitting, values
}

// A screw of 2 mm pitch has 100 full steps to the millimetre, so 5 mm/s is 2.5 rev/s.
func TestFitAndDemandGoByMotorTurns(t *testing.T) {
	fitting, values := fit(device.Demand{
		Motor: device.Stepper, StepsPerUnit: big.NewRat(100, 1), Limits: true, Reference: device.PositiveEnd,
		Drive: device.Wish{Amount: 1.44}, Hold: device.Wish{Amount: 0.72},
		Speed: device.Wish{Amount: 5}, Ramp: device.Wish{Amount: 500}, Approach: device.Wish{Amount: 3},
	})
	want := device.Values{"SZ": 0, "SCA": 1, "LD": 0, "V": 2500, "A": 9999, "DC": 0, "GH": 150}
	if !maps.Equal(values, want) || fitting.Board["current"] != "1.44" || fitting.Reference.Number != positiveSwitch {
		t.Errorf("got %v and %+v", values, fitting)
	}
	if d := (model{}).Demand(values, big.NewRat(100, 1)); d.Speed.Amount != 5 || d.Approach.Amount != 3 || d.Drive.Amount != 0 || !d.Limits {
		t.Errorf("got %+v", d)
	}
}

func TestFitLeavesTheUnknownAloneAndNeverDisablesLimits(t *testing.T) {
	fitting, values := fit(device.Demand{Motor: device.Stepper, StepsPerUnit: big.NewRat(1, 1)})
	if !maps.Equal(values, device.Values{"SZ": 0}) || fitting.Board != nil || len(fitting.Findings[device.MotionTopic]) != 2 {
		t.Errorf("got %v and %+v", values, fitting)
	}
}

func TestFitKeepsToWhatTheDriveCanDo(t *testing.T) {
	one := big.NewRat(1, 1)
	for _, demand := range []device.Demand{
		{Motor: device.DC}, {Motor: device.ClosedLoopStepper}, {Motor: device.Stepper, StepsPerUnit: one, Drive: device.Wish{Amount: 0.06}},
	} {
		if fitting, _ := fit(demand); !slices.ContainsFunc(fitting.Findings[device.MotorTopic], func(f device.Finding) bool { return f.Severity == device.Refusal }) {
			t.Errorf("%+v is not refused", demand)
		}
	}
	if fitting, _ := fit(device.Demand{Motor: device.Stepper, StepsPerUnit: one, Drive: device.Wish{Amount: 4}}); !fitting.Underpowered || fitting.Board["current"] != "3.5" {
		t.Errorf("got %+v", fitting)
	}
}

// The example of SZ: on a screw of one turn to the inch, a step is 0.00005 inch or 0.0001 cm.
func TestResolutionsScaleStepsAndSpeeds(t *testing.T) {
	for code, step := range map[device.Raw]float64{2: 0.00005, 1: 0.0001 / 2.54, 0: 1.0 / 25600} {
		v := device.Values{"SZ": code}
		if got := 1 / float64(200*Model().CountsPerStep(v)); math.Abs(got/step-1) > 1e-12 {
			t.Errorf("SZ=%d: a step is %g inch", code, got)
		}
		if got, err := Model().Encode(table().Find("V"), 1.5/step, v, nil); err != nil || got["V"] != 1500 {
			t.Errorf("SZ=%d: 1.5 rev/s is %v (%v)", code, got, err)
		}
	}
	if got := Model().Scale(table().Find("A"), nil); got != 0 {
		t.Errorf("without SZ the scale is %g", got)
	}
}
