package catalog

import "stagewright/device"

func always(Entry) bool          { return true }
func isStage(e Entry) bool       { return e.Form != BareMotor }
func isBelt(e Entry) bool        { return e.Form == Belt }
func movesStraight(e Entry) bool { return isStage(e) && e.Form != Turntable }
func hasSteps(e Entry) bool      { return e.Motor != device.DC }
func hasLoop(e Entry) bool       { return e.Motor == device.DC || e.Motor == device.ClosedLoopStepper }
func hasSwitch(e Entry) bool     { return isStage(e) && e.Switches != NoSwitch }

// figures is in the order of reading: the kind decides the units of what follows.
var figures = []Figure{
	{
		Key: "kind", Label: "Kind", Topic: device.StageTopic, Help: "How the motor moves the stage.",
		Choices: []Choice{
			{string(LeadScrew), "Lead screw"}, {string(Elevation), "Elevation"}, {string(Belt), "Belt"},
			{string(Turntable), "Rotary"}, {string(BareMotor), "Motor only"},
		},
		field: func(e *Entry) any { return (*string)(&e.Form) }, needed: always,
	},
	{
		Key: "motor", Label: "Motor", Topic: device.StageTopic, Help: "A closed loop has an encoder or a scale.",
		Choices: []Choice{
			{string(device.Stepper), "Stepper"}, {string(device.DC), "DC servo"}, {string(device.ClosedLoopStepper), "Closed-loop stepper"},
		},
		field: func(e *Entry) any { return (*string)(&e.Motor) }, needed: always,
	},
	{
		Key: "pitch", Label: "Pitch", Topic: device.StageTopic, unit: "L",
		Help:  "Travel in one turn of the screw, or from tooth to tooth of a belt. A turntable has 360°.",
		field: func(e *Entry) any { return &e.Pitch }, applies: isStage, needed: movesStraight,
	},
	{
		Key: "teeth", Label: "Pulley teeth", Topic: device.StageTopic, Help: "Of the pulley that drives the belt.",
		field: func(e *Entry) any { return &e.Teeth }, applies: isBelt, needed: always,
	},
	{
		Key: "gear", Label: "Gear ratio", Topic: device.StageTopic,
		Help:  "Motor turns in one turn of the screw, pulley or table: 1 for a direct drive. 7817/103 stays exact.",
		field: func(e *Entry) any { return &e.Gear }, applies: isStage, needed: always,
	},
	{
		Key: "full_steps", Label: "Full steps", Topic: device.StageTopic, Help: "In one turn of the motor: 200 at a step angle of 1.8°.",
		field: func(e *Entry) any { return &e.FullSteps }, applies: hasSteps, needed: always,
	},
	{
		Key: "encoder_lines", Label: "Encoder lines", Topic: device.StageTopic, Help: "On the motor's encoder disc. A turn has four times as many counts.",
		field: func(e *Entry) any { return &e.EncoderLines }, applies: hasLoop, needed: func(e Entry) bool { return !e.scaleIsFeedback() },
	},
	{
		Key: "scale_step", Label: "Linear scale", Topic: device.StageTopic, unit: "µm",
		Help:    "One count of a linear scale, if there is one. A closed loop without an encoder runs on it.",
		field:   func(e *Entry) any { return &e.ScaleStep },
		applies: func(e Entry) bool { return movesStraight(e) && (hasLoop(e) || e.ScaleStep.positive()) },
	},
	{
		Key: "rated_current", Label: "Rated current", Topic: device.MotorTopic, unit: "A", Help: "Of one winding, as on the motor's label.",
		field: func(e *Entry) any { return &e.RatedCurrent }, needed: func(e Entry) bool { return hasSteps(e) && e.DriveCurrent == 0 },
	},
	{
		Key: "drive_current", Label: "Drive current", Topic: device.MotorTopic, unit: "A", Help: "While it turns. Without it, 80 % of the rated current.",
		field: func(e *Entry) any { return &e.DriveCurrent }, applies: hasSteps,
	},
	{
		Key: "hold_current", Label: "Holding current", Topic: device.MotorTopic, unit: "A", Help: "At rest. Without it, half the drive current.",
		field: func(e *Entry) any { return &e.HoldCurrent }, applies: hasSteps, zeroOK: true,
	},
	{
		Key: "poles", Label: "Motor poles", Topic: device.MotorTopic, Help: "From the motor's data sheet, for commutation.",
		field: func(e *Entry) any { return &e.Poles }, applies: func(e Entry) bool { return e.Motor == device.ClosedLoopStepper },
	},
	{
		Key: "brake", Label: "Holding brake", Topic: device.MotorTopic, Help: "It must be opened before the motor can turn.",
		Choices: []Choice{{"no", "No"}, {"yes", "Yes"}},
		field:   func(e *Entry) any { return &e.Brake },
	},
	{
		Key: "switches", Label: "Switches", Topic: device.SwitchesTopic, Help: "Of four, the inner two are brake switches.",
		Choices: []Choice{
			{string(TwoLimits), "2 limits"}, {string(FourLimits), "4 limits"}, {string(ReferenceOnly), "Reference only"}, {string(NoSwitch), "None"},
		},
		field: func(e *Entry) any { return (*string)(&e.Switches) }, applies: isStage,
	},
	{
		Key: "reference", Label: "Reference switch", Topic: device.SwitchesTopic, Help: "MIN is the negative end, next to the motor.",
		Choices: []Choice{{"minstop", "MINSTOP"}, {"mindec", "MINDEC"}, {"maxdec", "MAXDEC"}, {"maxstop", "MAXSTOP"}},
		field:   func(e *Entry) any { return &e.Reference }, applies: hasSwitch,
	},
	{
		Key: "switch_level", Label: "A pressed switch is", Topic: device.SwitchesTopic,
		Help:    "High if it is normally closed to ground, low if it is normally open.",
		Choices: []Choice{{"high", "High"}, {"low", "Low"}},
		field:   func(e *Entry) any { return &e.SwitchLevel }, applies: hasSwitch,
	},
	{
		Key: "travel", Label: "Travel", Topic: device.MotionTopic, unit: "L", Help: "It gives the software limits. The first motion can measure it.",
		field: func(e *Entry) any { return &e.Travel }, applies: isStage,
	},
	{
		Key: "top_speed", Label: "Top speed", Topic: device.MotionTopic, unit: "L/s", Help: "The most that the stage is built for.",
		field: func(e *Entry) any { return &e.TopSpeed }, applies: isStage,
	},
	{
		Key: "speed", Label: "Working speed", Topic: device.MotionTopic, unit: "L/s", Help: "Without it, a cautious one from the mechanics.",
		field: func(e *Entry) any { return &e.Speed }, applies: isStage,
	},
	{
		Key: "acceleration", Label: "Acceleration", Topic: device.MotionTopic, unit: "L/s²", Help: "Without it, the working speed in 0.2 s.",
		field: func(e *Entry) any { return &e.Acceleration }, applies: isStage,
	},
	{
		Key: "top_step_rate", Label: "Top step rate", Topic: device.MotionTopic, unit: "Hz", Help: "Full steps a second that the motor typically reaches.",
		field:   func(e *Entry) any { return &e.TopStepRate },
		applies: func(e Entry) bool { return hasSteps(e) && (!isStage(e) || e.TopStepRate > 0) },
	},
}
