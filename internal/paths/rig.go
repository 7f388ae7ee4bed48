package paths

import (
	"context"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

// Axis is what a plan has to know of one axis.
type Axis struct {
	View   paramset.View
	Status device.Status
}

// Rig is a controller's axes.
type Rig struct {
	Model device.Model
	Axes  map[device.Axis]Axis
}

// ReadRig reads each axis's stage, limits and position. It changes nothing.
func ReadRig(ctx context.Context, bench paramset.Bench) (Rig, error) {
	rig := Rig{Model: bench.Controller.Model(), Axes: map[device.Axis]Axis{}}
	model, err := rig.pathModel()
	if err != nil {
		return rig, err
	}
	statuses, err := bench.Controller.Status(ctx, bench.Controller.Identity().Axes...)
	if err != nil {
		return rig, err
	}
	rules := model.PathRules()
	names := append([]string{rules.SpeedLimit, rules.RampLimit}, rules.Bounds...)
	for _, status := range statuses {
		if status.State == device.Disabled {
			continue
		}
		view, err := bench.View(ctx, status.Axis, names...)
		if err != nil {
			return rig, err
		}
		rig.Axes[status.Axis] = Axis{view, status}
	}
	return rig, nil
}

func (r Rig) pathModel() (device.PathModel, error) {
	model, has := r.Model.(device.PathModel)
	if !has {
		return nil, fault.Inputf("the %s has no path table", r.Model.Name())
	}
	return model, nil
}

func (r Rig) axis(number device.Axis) (Axis, error) {
	axis, has := r.Axes[number]
	if !has || axis.Status.State == device.Disabled {
		return axis, fault.Inputf("the path needs %v, which this %s doesn't have in use; choose other axes", number, r.Model.Name())
	}
	return axis, nil
}

// limit returns a parameter in counts and seconds.
func (a Axis) limit(name string) float64 {
	v := a.View
	return float64(v.Values[name]) * v.Model.Scale(v.Model.Table().Find(name), v.Values)
}

// text prints a raw value of a parameter in the axis's units.
func (a Axis) text(name string, value device.Raw) string {
	return a.View.With(device.Values{name: value}).Reading(a.View.Model.Table().Find(name)).Text
}
