# Draws the README's picture from a run of the three-dimensional plate, with four times its noise:
#
#     stillfilm run examples/plate-3d.toml --set inlet.noise=4e-3 --set sensors.noise=4e-5 -o results/plate
#     gnuplot -c docs/images/plate.gp results/plate docs/images/plate.png
surface(panel) = sprintf('%s/figures/data/plate-%d.dat', ARG1, panel)
array titles[2] = ['Noise from the inlet grows into waves', 'The same plate, with 32 sensors (□) and 32 jets (●)']
array rows[4] = [10, 80, 30, 100]

set encoding utf8
set terminal pngcairo size 1600,440 font 'sans-serif,16' background 'white'
set output ARG2
set palette defined (0 '#0b3c6e', 1 '#2a76b4', 2 '#8cc4e6', 3 '#fbe3c4', 4 '#ee8a3c')
set pm3d lighting primary 0.25 specular 0.1 border retrace
set view 48, 14, 1.55, 0.45
set xrange [0:200]; set yrange [0:64]; set zrange [0:2.4]; set cbrange [0.5:1.5]
set xyplane at 0
set samples 16
unset border; unset tics; unset key; unset colorbox

set multiplot
do for [panel = 1:2] {
  set size 0.46, 1
  set origin (panel - 1)/2.0 + 0.02, 0.08
  set label 1 titles[panel] at screen (panel - 0.5)/2, 0.06 center textcolor rgb '#1c2430'
  splot surface(panel) nonuniform matrix with pm3d, \
    for [row = 1:4] [s=2:62] '+' using (rows[row]):(s):(panel == 2 ? 1 : NaN) \
      with points pointtype (row <= 2 ? 4 : 7) pointsize 0.9 linewidth 1.4 linecolor '#1c2430'
}
unset multiplot
