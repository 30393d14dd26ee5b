# Draws the README's picture from the snapshots of the default run:
#
#     stillfilm run -o results/default
#     gnuplot -c docs/images/film.gp results/default docs/images/film.png
surface(snapshot) = sprintf('%s/figures/data/snapshots-%d.dat', ARG1, 2*snapshot - 1)
actuators(snapshot) = sprintf('%s/figures/data/snapshots-%d.dat', ARG1, 2*snapshot)
array snapshots[3] = [1, 2, 6]
array titles[3] = ['t = 0: a wave has grown', 't = 2: actuators blow (○) and suck (×)', 't = 100: the film is flat']
length = 32.0
n = 128
array heights[(n + 1)**2]
place(x, z) = int(z/length*n + 0.5)*(n + 1) + int(x/length*n + 0.5) + 1
h(x, z) = heights[place(x, z)]

set encoding utf8
set terminal pngcairo size 1500,400 font 'sans-serif,15' background 'white'
set output ARG2
set palette defined (0 '#0b3c6e', 1 '#2a76b4', 2 '#8cc4e6', 3 '#fbe3c4', 4 '#ee8a3c')
set pm3d lighting primary 0.2 specular 0.1 border retrace
set view 58, 22, 1.5, 0.75
set xrange [0:length]; set yrange [0:length]; set zrange [0:2.4]; set cbrange [0.5:1.5]
set xyplane at 0
set samples n + 1
unset border; unset tics; unset key; unset colorbox

set multiplot
do for [panel = 1:3] {
  file = surface(snapshots[panel])
  set table $discarded
  splot file nonuniform matrix using 1:2:(heights[place($1, $2)] = $3)
  unset table
  set size 0.31, 1
  set origin (panel - 1)/3.0 + 0.012, 0.1
  set label 1 titles[panel] at screen (panel - 0.5)/3, 0.07 center textcolor rgb '#1c2430'
  marks = actuators(snapshots[panel])
  splot file nonuniform matrix with pm3d, \
    [s=0:length] '+' using (s):(0):(0):(0):(h(s, 0)) with zerrorfill fillstyle solid fillcolor '#c3dcee' linecolor '#ff000000', \
    [s=0:length] '+' using (length):(s):(0):(0):(h(length, s)) with zerrorfill fillstyle solid fillcolor '#94b9d6' linecolor '#ff000000', \
    for [sign = -1:1:2] marks using 1:2:(panel == 2 && sign*$3 > 0 ? h($1, $2) : NaN) \
      with points pointtype 4 + 2*sign pointsize 1.1 linewidth 1.6 linecolor '#1c2430'
}
unset multiplot
