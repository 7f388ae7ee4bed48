package gui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// The colours by their role. Red is kept for STOP and faults.
const (
	inkPlain   = theme.ColorNameForeground
	inkAccent  = theme.ColorNamePrimary
	inkGood    = theme.ColorNameSuccess
	inkCaution = theme.ColorNameWarning
	inkFault   = theme.ColorNameError
	inkBorder  = theme.ColorNameSeparator

	inkMuted    fyne.ThemeColorName = "muted"
	fillCard    fyne.ThemeColorName = "card"
	fillAccent  fyne.ThemeColorName = "accentTint"
	fillCaution fyne.ThemeColorName = "cautionTint"
	fillFault   fyne.ThemeColorName = "faultTint"
	fillMetal   fyne.ThemeColorName = "metal"
	noColor     fyne.ThemeColorName = ""
)

// palette gives each colour as 0xRRGGBBAA, light first.
var palette = map[fyne.ThemeColorName][2]uint32{
	theme.ColorNameBackground:          {0xF2F4F7FF, 0x14171CFF},
	theme.ColorNameButton:              {0x1B3A6B1C, 0xB4CDF526},
	theme.ColorNameDisabledButton:      {0x1B3A6B0E, 0xB4CDF50E},
	theme.ColorNameDisabled:            {0xA3ABB8FF, 0x646D7BFF},
	theme.ColorNameInputBackground:     {0xF1F3F7FF, 0x101317FF},
	theme.ColorNameInputBorder:         {0xC5CCD6FF, 0x414A58FF},
	theme.ColorNamePlaceHolder:         {0x808998FF, 0x7C8696FF},
	theme.ColorNameHover:               {0x1B24330F, 0xFFFFFF12},
	theme.ColorNameFocus:               {0x2563C955, 0x6BA4FF55},
	theme.ColorNameSelection:           {0x2563C940, 0x6BA4FF50},
	theme.ColorNameShadow:              {0x1B243318, 0x00000040},
	theme.ColorNameScrollBar:           {0x1B243355, 0xFFFFFF50},
	theme.ColorNameScrollBarBackground: {0x00000000, 0x00000000},
	theme.ColorNameForegroundOnPrimary: {0xFFFFFFFF, 0x0C1626FF},
	theme.ColorNameForegroundOnError:   {0xFFFFFFFF, 0xFFFFFFFF},

	inkPlain:    {0x1B2433FF, 0xE6EAF0FF},
	inkMuted:    {0x5F6978FF, 0x98A2B2FF},
	inkAccent:   {0x2563C9FF, 0x6BA4FFFF},
	inkGood:     {0x1A7F4BFF, 0x52C48AFF},
	inkCaution:  {0xA15F00FF, 0xE8B04CFF},
	inkFault:    {0xCC2A2AFF, 0xEC5050FF},
	inkBorder:   {0xDDE2E9FF, 0x2E353FFF},
	fillCard:    {0xFFFFFFFF, 0x1D2128FF},
	fillAccent:  {0xE4EDFBFF, 0x203350FF},
	fillCaution: {0xFCF2DDFF, 0x372D19FF},
	fillFault:   {0xFCE8E8FF, 0x3C2023FF},
	fillMetal:   {0xC3CAD5FF, 0x48515FFF},
}

// Sizes in Fyne's units.
const (
	sizeSmall   = 12
	sizeBody    = 14
	sizeHeading = 16
	sizeTitle   = 20
	sizeReadout = 44

	gapSmall = 6
	gap      = 12
	gapLarge = 16
	radius   = 8
)

type calmTheme struct{ fyne.Theme }

func (t calmTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	pair, ours := palette[name]
	if !ours {
		return t.Theme.Color(name, variant)
	}
	c := pair[0]
	if variant == theme.VariantDark {
		c = pair[1]
	}
	return color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
}

func (t calmTheme) Size(name fyne.ThemeSizeName) float32 {
	if name == theme.SizeNameInputRadius {
		return radius - 2
	}
	return t.Theme.Size(name)
}

// fixedVariant is a theme that stays light or dark, whatever the system says.
type fixedVariant struct {
	fyne.Theme
	variant fyne.ThemeVariant
}

func (t fixedVariant) Color(name fyne.ThemeColorName, _ fyne.ThemeVariant) color.Color {
	return t.Theme.Color(name, t.variant)
}

func colorOf(name fyne.ThemeColorName) color.Color {
	if name == noColor {
		return color.Transparent
	}
	return theme.Color(name)
}
