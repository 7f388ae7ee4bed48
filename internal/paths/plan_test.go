package paths

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/ps3x"
	"stagewright/paramset"
)

// slides is three referenced steppers of 100 mm, with 10000 counts/mm, 2 mm/s and 40 mm/s².
func slides() Rig {
	rig := Rig{Model: ps3x.Models()[0], Axes: map[device.Axis]Axis{}}
	one, _ := catalog.ParseFraction("1")
	for axis := device.Axis(1); axis <= 3; axis++ {
		rig.Axes[axis] = Axis{
			paramset.View{
				Model: rig.Model, Values: device.Values{"MOTYPE": 2, "MCSTP": 50, "IVEL": 335544, "IACC": 1718},
				Stage: &catalog.Stage{Kind: catalog.Linear, Pitch: one, Gear: one, Steps: 200, Travel: 100},
			},
			device.Status{Progress: device.Progress{Axis: axis, Condition: device.Condition{State: device.Ready}}, Referenced: true},
		}
	}
	return rig
}

func mustPlan(t *testing.T, rig Rig, text string, o Options) *Plan {
	t.Helper()
	plan, err := mustParse(t, text).Plan(rig, o)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// checkTable holds a table against the ranges that section 8.6 prints.
func checkTable(t *testing.T, p *Plan) {
	t.Helper()
	if len(p.Table) == 0 || len(p.Table) > 2000 {
		t.Fatalf("%d segments", len(p.Table))
	}
	for i, s := range p.Table {
		for _, axis := range p.Axes {
			if travel, has := s.Travel[axis]; !has || max(travel, -travel) > 32760 || s.Ticks < 20 || s.Ticks > 1638 {
				t.Fatalf("segment %d is %+v", i, s)
			}
		}
	}
}

// firmware is one way to read section 8.6: how the speed of a v=const segment is found.
// Lengths are counts and times cycles. way is the segment's distance and the error before it.
type firmware func(way, cycles, speed, ramp float64) float64

var firmwares = map[string]firmware{
	"mean speed":            func(way, cycles, _, _ float64) float64 { return way / cycles },
	"whole counts, 16.16":   func(way, cycles, _, _ float64) float64 { return math.Trunc(math.Round(way)*65536/cycles) / 65536 },
	"allowing for the ramp": allowForRamp,
}

func allowForRamp(way, cycles, speed, ramp float64) float64 {
	extra := way - speed*cycles
	return speed + math.Copysign(ramp*(cycles-math.Sqrt(max(0, cycles*cycles-2*math.Abs(extra)/ramp))), extra)
}

// miss returns how far from the table's end an axis comes to rest, in counts.
func (f firmware) miss(p *Plan, axis device.Axis) float64 {
	values := p.rig.Axes[axis].View.Values
	top, ramp := float64(values["IVEL"])/65536, float64(values["IACC"])/65536
	var behind, speed float64
	for _, s := range p.Table {
		cycles := 4 * float64(s.Ticks)
		behind += float64(s.Travel[axis])
		wanted := min(max(f(behind, cycles, speed, ramp), -top), top)
		ramping := min(cycles, math.Abs(wanted-speed)/ramp)
		reached := speed + math.Copysign(ramp*ramping, wanted-speed)
		behind, speed = behind-(speed+reached)/2*ramping-reached*(cycles-ramping), reached
	}
	return math.Abs(speed*math.Abs(speed)/(2*ramp) - behind)
}

func randomClosedPath(random *rand.Rand) (Rig, *Path) {
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	rig, size := slides(), between(0.02, 8)
	for _, axis := range rig.Axes {
		axis.View.Stage.Travel, axis.View.Stage.Steps = 0, int64(between(20, 600))
		perMM := float64(axis.View.Stage.Steps) * 50 * 65536
		axis.View.Values["IVEL"] = device.Raw(between(1, 50) * perMM * 256e-6)
		axis.View.Values["IACC"] = device.Raw(between(5, 2000) * perMM * 256e-6 * 256e-6)
	}
	p := &Path{Columns: []Column{{Axis: 1}, {Axis: 2}, {Axis: 3}}[:2+random.IntN(2)]}
	for i := range 2 + random.IntN(6) {
		row := Row{Kind: []Kind{Point, Line, Arc}[random.IntN(min(i+1, 3))]}
		for column := range p.Columns {
			row.At[column] = size * random.Float64()
		}
		if row.Kind == Arc {
			row.Angle = 720*random.Float64() - 360
		}
		if random.IntN(4) == 0 {
			row.Speed = between(0.3, 1)
		}
		p.Rows = append(p.Rows, row)
	}
	p.Rows = append(p.Rows, Row{Kind: Line, At: p.Rows[0].At})
	return rig, p
}

func TestClosedPathsEndOnTheirStartHoweverTheFirmwareRounds(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 6))
	for n := range 30 {
		rig, path := randomClosedPath(random)
		plan, err := path.Plan(rig, Options{})
		if err == nil {
			err = plan.Err()
		}
		if err != nil {
			t.Fatalf("path %d: %v\n%s", n, err, path.encode())
		}
		checkTable(t, plan)
		for _, axis := range plan.Axes {
			if plan.End(axis) != plan.Start[axis] {
				t.Errorf("path %d: %v goes from %d to %d", n, axis, plan.Start[axis], plan.End(axis))
			}
			for name, f := range firmwares {
				if miss := f.miss(plan, axis); !(miss < 0.6) {
					t.Errorf("path %d, %s: %v ends %.2f counts off", n, name, axis, miss)
				}
			}
		}
	}
}

func TestCircleKeepsItsRadiusAndSpeed(t *testing.T) {
	var points strings.Builder
	for degrees := range 361 {
		sin, cos := math.Sincos(float64(degrees) * math.Pi / 180)
		fmt.Fprintf(&points, "%.5f,%.5f\n", 10+5*cos, 10+5*sin)
	}
	for name, text := range map[string]string{"arc": "kind;x;y;angle\npoint;15;10;\narc;10;10;360", "points": points.String()} {
		for _, tolerance := range []float64{0.0005, 0.01} {
			plan := mustPlan(t, slides(), text, Options{Speed: 1.5, Tolerance: tolerance})
			// 31.4 mm at 1.5 mm/s, and the ramps.
			if seconds := plan.Duration().Seconds(); len(plan.Findings) > 0 || seconds < 20.9 || seconds > 22 {
				t.Errorf("%s: %v s, %v", name, seconds, plan.Findings)
			}
			x, y := 50_000.0, 0.0
			for i, s := range plan.Table {
				dx, dy := float64(s.Travel[1]), float64(s.Travel[2])
				const besides = 3 // counts: rounding, and the 1.9 by which the points' own sides cut the circle
				if off := math.Abs(math.Hypot(x+dx/2, y+dy/2) - 50_000); off > tolerance*10_000+besides {
					t.Errorf("%s: segment %d is %.1f counts off", name, i, off)
				}
				if x, y = x+dx, y+dy; i == 5 && y <= 0 {
					t.Errorf("%s: it doesn't set off counter-clockwise", name)
				}
			}
		}
	}
}

func TestThirdsOfACountDoNotAddUp(t *testing.T) {
	var text strings.Builder
	for i := range 301 { // 100⅓ counts each, with a halt
		fmt.Fprintf(&text, "point;%.9f;0\n", float64(i)*301/3)
	}
	plan := mustPlan(t, slides(), "kind;x [counts];y [counts]\n"+text.String(), Options{})
	if plan.Err() != nil || plan.End(1) != 30100 {
		t.Errorf("it ends at %d, %v", plan.End(1), plan.Err())
	}
}

func TestCornersAreMetExactlyAndAtRest(t *testing.T) {
	plan := mustPlan(t, slides(), "1;1\n3;1\n3;2", Options{})
	at := device.Counts(10_000)
	for i, s := range plan.Table {
		if s.Travel[2] != 0 {
			if at != 30_000 || plan.Table[i-1].Travel[1] != 0 {
				t.Errorf("axis 2 sets off at %d, after %+v", at, plan.Table[i-1])
			}
			return
		}
		at += s.Travel[1]
	}
	t.Error("axis 2 never moves")
}

func TestFindings(t *testing.T) {
	const circle = "kind;x;y;angle;speed\npoint;4;5;;%v\narc;%v;5;360;"
	change := func(edit func(*Axis)) Rig {
		rig := slides()
		axis := rig.Axes[1]
		edit(&axis)
		rig.Axes[1] = axis
		return rig
	}
	limited := change(func(a *Axis) {
		a.View.Values = a.View.Values.With(device.Values{"LMK": 3, "SLMIN": -50_000, "SLMAX": 55_000})
	})
	for _, c := range []struct {
		rig      Rig
		text     string
		severity device.Severity // "" for no finding
		words    string
	}{
		{slides(), fmt.Sprintf(circle, 2, 5), "", ""},
		{slides(), "x;y;speed\n1;1;2,8\n5;5;", "", ""}, // 1.98 mm/s on each axis
		{slides(), "x;y;speed\n1;1;3\n5;1;", device.Refusal, "In line 3, 3 mm/s takes axis 1 to 3 mm/s, and its path speed limit IVEL is 2 mm/s"},
		{change(func(a *Axis) { a.View.Stage.TopSpeed = 1 }), fmt.Sprintf(circle, 1.5, 5), device.Refusal, "its stage's top speed is 1 mm/s"},
		{change(func(a *Axis) { a.View.Values["IACC"] = 43 }), fmt.Sprintf(circle, 2, 5), device.Warning, "In line 3, 2 mm/s is asked"},
		{slides(), fmt.Sprintf(circle, 1, 1), device.Refusal, "takes axis 1 from -2.0000 mm to 4.0000 mm, and its stage travels from 0 mm to 100 mm"},
		{limited, fmt.Sprintf(circle, 1, 1), "", ""},
		{limited, fmt.Sprintf(circle, 1, 5), device.Refusal, "to 6.0000 mm, above its software limit at 5.5000 mm"},
		{change(func(a *Axis) { a.Status.Referenced = false }), fmt.Sprintf(circle, 1, 1), device.Warning, "Axis 1 is not referenced"},
		{change(func(a *Axis) { a.Status.Referenced = false }), "0;1\n101;1", device.Refusal, "spans 101.0000 mm on axis 1"},
		{change(func(a *Axis) { a.View.Stage = nil }), "0;1\n1000;1", device.Warning, "taken as counts"},
		{slides(), fmt.Sprintf(circle, 0.0001, 5), device.Refusal, "more than the table's 2000 segments"},
	} {
		findings := mustPlan(t, c.rig, c.text, Options{}).Findings
		if c.severity == "" && len(findings) > 0 || c.severity != "" && (len(findings) == 0 || findings[0].Severity != c.severity || !strings.Contains(findings[0].Text, c.words)) {
			t.Errorf("%q: got %v, want a %s with %q", c.text, findings, c.severity, c.words)
		}
	}
}

func TestManualsExampleIsRefusedForAxis3Alone(t *testing.T) {
	rig := slides()
	for i, limits := range []device.Values{{"IVEL": 800000, "IACC": 2000}, {"IVEL": 500000, "IACC": 4000}, {"IVEL": 300000, "IACC": 10000}} {
		axis := rig.Axes[device.Axis(i+1)]
		axis.View, axis.Status.Position = axis.View.With(limits), 10_000
		rig.Axes[device.Axis(i+1)] = axis
	}
	plan, err := PlanTable([]device.Segment{{Travel: map[device.Axis]device.Counts{1: 1000, 2: -500, 3: 2000}, Ticks: 98, Ramped: true}}, rig)
	if err != nil || len(plan.Findings) != 1 || !strings.Contains(plan.Err().Error(), "of axis 3 (IVEL=668734)") {
		t.Errorf("got %+v, %v", plan, err)
	}
}

func TestTrailPairsPositionsOfTheSameMoment(t *testing.T) {
	var trail Trail
	for i := range 10 { // both at 1 mm/s, read in turn
		trail.Add(time.Unix(int64(i), 0), device.Axis(1+i%2), device.Counts(10_000*i))
	}
	points := trail.Series(slides(), 1, 2).Points
	for i, point := range points {
		if point.X != float64(i+1) || point.Y != point.X {
			t.Errorf("point %d is %v", i, point)
		}
	}
	if len(points) != 8 {
		t.Errorf("%d points", len(points))
	}
}
